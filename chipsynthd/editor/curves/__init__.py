"""A preset's values over time as points to drag, and what dragging them does to its data."""
