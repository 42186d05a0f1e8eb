"""The comparison of the Choir with recordings of people."""
