//! Big numbers cross the boundary as bytes, so Python's limit on decimal strings never applies.

use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyInt};

/// Reads a Python `int`.
pub fn integer_from_python(value: &Bound<'_, PyAny>) -> PyResult<IBig> {
    let bits: usize = value.call_method0("bit_length")?.extract()?;
    let signed = [("signed", true)].into_py_dict(value.py())?;
    let bytes = value.call_method("to_bytes", (bits / 8 + 1, "little"), Some(&signed))?;
    Ok(IBig::from_le_bytes(bytes.extract()?))
}

/// Makes a Python `int`.
pub fn integer_to_python<'py>(py: Python<'py>, value: &IBig) -> PyResult<Bound<'py, PyAny>> {
    let signed = [("signed", true)].into_py_dict(py)?;
    let bytes = PyBytes::new(py, &value.to_le_bytes());
    py.get_type::<PyInt>()
        .call_method("from_bytes", (bytes, "little"), Some(&signed))
}

/// Reads a `Fraction` or an `int`.
pub fn rational_from_python(value: &Bound<'_, PyAny>) -> PyResult<RBig> {
    Ok(RBig::from_parts_signed(
        integer_from_python(&value.getattr("numerator")?)?,
        integer_from_python(&value.getattr("denominator")?)?,
    ))
}

/// Makes the pair `(numerator, denominator)`, in lowest terms.
pub fn rational_to_python<'py>(
    py: Python<'py>,
    value: &RBig,
) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)> {
    let denominator = IBig::from(UBig::clone(value.denominator()));
    Ok((
        integer_to_python(py, value.numerator())?,
        integer_to_python(py, &denominator)?,
    ))
}
