"""Cases in the layouts of ITU's and NTIA's validation files."""
