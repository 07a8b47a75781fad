//! The one parser of the notation, for macros, strings and `.model` files.
