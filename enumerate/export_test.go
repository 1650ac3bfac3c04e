package enumerate

var LeastRenaming = Space.leastRenaming
