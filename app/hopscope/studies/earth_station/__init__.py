"""The study of an earth station: its view of the orbit, its coordination contours, and its neighbours."""
