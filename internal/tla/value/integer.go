package value

import (
	"errors"
	"math"
)

// The errors of arithmetic.
var (
	ErrOverflow = errors.New("integer overflow: the result does not fit in 64 bits")
	ErrDivisor  = errors.New("division by zero")
	ErrModulus  = errors.New("the second operand of % must be positive")
	ErrExponent = errors.New("the exponent must not be negative")
	ErrZeroZero = errors.New("0^0 is undefined")
)

// Add returns a + b.
func Add(a, b int64) (int64, error) {
	if sum := a + b; (sum > a) == (b > 0) {
		return sum, nil
	}
	return 0, ErrOverflow
}

// Sub returns a - b.
func Sub(a, b int64) (int64, error) {
	if difference := a - b; (difference < a) == (b > 0) {
		return difference, nil
	}
	return 0, ErrOverflow
}

// Mul returns a * b.
func Mul(a, b int64) (int64, error) {
	product := a * b
	if a != 0 && (product/a != b || a == -1 && b == math.MinInt64) {
		return 0, ErrOverflow
	}
	return product, nil
}

// Div returns a \div b, which rounds down.
func Div(a, b int64) (int64, error) {
	switch {
	case b == 0:
		return 0, ErrDivisor
	case b == -1 && a == math.MinInt64:
		return 0, ErrOverflow
	case a%b != 0 && (a < 0) != (b < 0):
		return a/b - 1, nil
	}
	return a / b, nil
}

// Mod returns a % b, which is in 0..b-1.
func Mod(a, b int64) (int64, error) {
	if b <= 0 {
		return 0, ErrModulus
	}
	if a%b < 0 {
		return a%b + b, nil
	}
	return a % b, nil
}

// Pow returns a ^ b.
func Pow(a, b int64) (int64, error) {
	switch {
	case b < 0:
		return 0, ErrExponent
	case a == 0 && b == 0:
		return 0, ErrZeroZero
	case -1 <= a && a <= 1 && b > 2:
		b = 2 - b%2
	}
	power := int64(1)
	for range b {
		var err error
		if power, err = Mul(power, a); err != nil {
			return 0, err
		}
	}
	return power, nil
}
