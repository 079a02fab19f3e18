"""The billing projection: a site's history in, and what a run must issue out."""
