"""The form of a method's inputs, generated from its declaration. No method is named here."""
