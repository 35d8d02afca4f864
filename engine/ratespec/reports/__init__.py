"""What each command says about its result, as a document or as text."""
