"""At-most-one constraints recovered from penalties, and the rules that need only those."""
