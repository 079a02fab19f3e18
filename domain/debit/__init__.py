"""Direct debit (口座振替): mandates, requests and their results. Refunds by bank file."""
