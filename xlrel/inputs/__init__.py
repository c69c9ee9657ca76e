"""Tables, numbers and units as people type them."""
