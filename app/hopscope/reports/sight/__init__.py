"""The tables and files of mast maps and relays."""
