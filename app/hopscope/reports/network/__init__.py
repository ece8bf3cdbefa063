"""Tables and charts of the network study and the channel search."""
