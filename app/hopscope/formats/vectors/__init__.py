"""Writers of GeoJSON and KML."""
