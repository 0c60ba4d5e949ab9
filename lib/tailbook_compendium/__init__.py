"""What runs, shows and scores tailbook's notebooks: the catalogue, the file reader and the command line."""
