"""Reading captures of a source, and conditioning them."""
