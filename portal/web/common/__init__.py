"""What every page stands on: the guard, forms, lists, errors, the menu and the guides."""
