"""Songs for the real machines: it joins the core, the arranger and each engine's writer."""
