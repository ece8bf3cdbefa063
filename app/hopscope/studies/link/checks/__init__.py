"""The checks that give a link its verdict. Each works on a whole group of links."""
