"""What people read about each fact and command, in one module for each subject. `catalogue` lists them."""
