"""Tables, as spreadsheets and map programs save them."""
