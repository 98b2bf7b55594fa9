"""Tables of parts and coefficients: loading, validation, selection and interpolation."""
