"""What is particular to BM-1."""
