"""Self-contained HTML reports: matplotlib for the plots, Jinja for the page."""
