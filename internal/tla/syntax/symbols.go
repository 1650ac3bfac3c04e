package syntax

import "strings"

// An operator has a range of precedence. It binds tighter than another only if its whole range is higher;
// two operators whose ranges overlap need parentheses, unless they are the same left-associative one.
type operator struct {
	low, high       int
	leftAssociative bool
}

func (o operator) bindsTighterThan(other operator) bool { return o.low > other.high }

// The ranges are SANY's. They differ from the table in Specifying Systems for SUBSET, UNION and DOMAIN,
// and specs are written against the tool.
var (
	prefixOperators = operatorTable(map[operator]string{
		{4, 4, false}:   `~`,
		{4, 15, false}:  `[] <> ENABLED UNCHANGED`,
		{10, 13, false}: `SUBSET UNION DOMAIN`,
		{12, 12, false}: `-.`,
	})
	infixOperators = operatorTable(map[operator]string{
		{1, 1, false}: `=>`,
		{2, 2, false}: `<=> ~> -+->`,
		{3, 3, true}:  `/\ \/`,
		{5, 5, false}: `= /= < > <= >= \in \notin \subseteq \subset \supseteq \supset := ::= |- |= -| =|
			\prec \preceq \succ \succeq \sim \simeq \ll \gg \asymp \approx \cong \doteq \propto
			\sqsubset \sqsubseteq \sqsupset \sqsupseteq`,
		{5, 14, true}:   `\cdot`,
		{6, 6, true}:    `@@`,
		{7, 7, false}:   `:> <:`,
		{8, 8, false}:   `\`,
		{8, 8, true}:    `\cup \cap`,
		{9, 9, false}:   `.. ...`,
		{9, 13, false}:  `!!`,
		{9, 13, true}:   `## $ $$ ?? \sqcap \sqcup \uplus`,
		{9, 14, false}:  `\wr`,
		{10, 10, true}:  `+ ++ \oplus`,
		{10, 11, false}: `%`,
		{10, 11, true}:  `%% | ||`,
		{10, 13, true}:  `\X`,
		{11, 11, true}:  `- -- \ominus`,
		{13, 13, false}: `/ // \div \oslash`,
		{13, 13, true}:  `* ** & && \o \odot \otimes \star \bigcirc \bullet`,
		{14, 14, false}: `^ ^^`,
	})
	postfixOperators = operatorTable(map[operator]string{{15, 15, false}: `' ^+ ^* ^#`})
)

const punctuation = `( ) [ ] ]_ { } << >> >>_ , : :: . ! @ == <- -> |-> \A \E \AA \EE`

// synonyms has a line for each symbol with several spellings. The canonical one comes first.
const synonyms = `
	/\ \land ∧
	\/ \lor ∨
	~ \lnot \neg ¬
	=> ⇒ ⟹
	<=> \equiv ≡ ⇔ ⟺
	~> ↝ ⇝
	-+-> ⇸ ⥅
	[] □
	<> ◇ ⋄
	/= # ≠
	<= =< \leq ≤
	>= \geq ≥
	\in ∈
	\notin ∉
	\subseteq ⊆
	\subset ⊂
	\supseteq ⊇
	\supset ⊃
	:= ≔
	::= ⩴
	|- ⊢
	|= ⊨
	-| ⊣
	=| ⫤
	\prec ≺
	\preceq ⪯
	\succ ≻
	\succeq ⪰
	\sim ∼
	\simeq ≃
	\ll ≪
	\gg ≫
	\asymp ≍
	\approx ≈
	\cong ≅
	\doteq ≐
	\propto ∝
	\sqsubset ⊏
	\sqsubseteq ⊑
	\sqsupset ⊐
	\sqsupseteq ⊒
	\cdot ⋅
	\cup \union ∪
	\cap \intersect ∩
	.. ‥
	... …
	!! ‼
	?? ⁇
	|| ‖
	\sqcap ⊓
	\sqcup ⊔
	\uplus ⊎
	\wr ≀
	% \mod
	\X \times ×
	\oplus (+) ⊕
	\ominus (-) ⊖
	\odot (.) ⊙
	\oslash (/) ⊘
	\otimes (\X) ⊗
	\div ÷
	\o \circ ∘
	\star ⋆
	\bigcirc ◯
	\bullet ●
	^+ ⁺
	<< ⟨ 〈
	>> ⟩ 〉
	>>_ ⟩_ 〉_
	:: ∷
	== ≜
	<- ← ⟵
	-> → ⟶
	|-> ↦ ⟼
	\A \forall ∀
	\E \exists ∃
	\AA ∀∀
	\EE ∃∃
	CONSTANT CONSTANTS
	VARIABLE VARIABLES
	DEF DEFS
	THEOREM LEMMA PROPOSITION COROLLARY`

const keywords = `ACTION ASSUME ASSUMPTION AXIOM BY CASE CHOOSE DEFINE ELSE EXCEPT EXTENDS HAVE HIDE IF IN INSTANCE
	LAMBDA LET LOCAL MODULE NEW OBVIOUS OMITTED ONLY OTHER PICK PROOF PROVE QED RECURSIVE STATE SUFFICES TAKE
	TEMPORAL THEN USE WITH WITNESS`

var numberSets = map[rune]string{'ℕ': "Nat", 'ℤ': "Int", 'ℝ': "Real"}

// spellings maps each way to write a symbol or keyword to the canonical one. longestSpelling has, for a
// first byte, the length of the longest of them.
var spellings, longestSpelling = spellingTable()

func operatorTable(groups map[operator]string) map[string]operator {
	table := map[string]operator{}
	for op, symbols := range groups {
		for symbol := range strings.FieldsSeq(symbols) {
			table[symbol] = op
		}
	}
	return table
}

func spellingTable() (table map[string]string, longest [256]int) {
	table = map[string]string{}
	for _, operators := range []map[string]operator{prefixOperators, infixOperators, postfixOperators} {
		for symbol := range operators {
			table[symbol] = symbol
		}
	}
	for symbol := range strings.FieldsSeq(punctuation + " " + keywords) {
		table[symbol] = symbol
	}
	for line := range strings.Lines(synonyms) {
		symbols := strings.Fields(line)
		for _, symbol := range symbols {
			table[symbol] = symbols[0]
		}
	}
	for symbol := range table {
		longest[symbol[0]] = max(longest[symbol[0]], len(symbol))
	}
	return table, longest
}

// Canonical returns the spelling that the tree uses for an operator symbol. Other text is returned as it is.
func Canonical(symbol string) string {
	if canonical, ok := spellings[symbol]; ok {
		return canonical
	}
	return symbol
}

// InfixPrecedence returns the range of precedence of an infix operator, given in its canonical spelling.
// For any other text, low is zero.
func InfixPrecedence(symbol string) (low, high int, leftAssociative bool) {
	op := infixOperators[symbol]
	return op.low, op.high, op.leftAssociative
}

// IsPostfix reports whether symbol is a postfix operator.
func IsPostfix(symbol string) bool { return postfixOperators[symbol].low > 0 }

// IsReserved reports whether word is a keyword, and so cannot be a name.
func IsReserved(word string) bool {
	return spellings[word] != "" || strings.HasPrefix(word, "WF_") || strings.HasPrefix(word, "SF_")
}
