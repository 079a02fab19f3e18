"""What a customer owes a company: documents, payments and late charges."""
