"""What a supply has on top of its plan: options, charges that are not gas, and how it is paid."""
