"""The papers that the Gas Business Act requires before and after a contract is made."""
