"""What is particular to Octode 2k16."""
