"""Tables and exports of hubs and subscribers."""
