"""What runs in the web workers."""
