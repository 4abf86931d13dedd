"""The studio: a local web page on which a drawing is corrected by pointing. It plans nothing."""
