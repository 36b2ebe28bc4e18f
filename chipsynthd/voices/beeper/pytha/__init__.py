"""What is particular to Pytha."""
