"""As much of C as the headers of ATMlib songs use."""
