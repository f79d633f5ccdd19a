//! A call's keyword arguments, taken one by one so that those left over can be refused.

use std::fmt::Display;

use pyo3::conversion::FromPyObjectOwned;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict};
use shoal_cli::requests::values;
use shoal_text::{quoted, suggestion};

use crate::worker::{Worker, bad_input};

pub struct Keywords<'py> {
    given: Bound<'py, PyDict>,
    /// Every call answers with a document, so `json` changes nothing.
    known: Vec<&'static str>,
}

impl<'py> Keywords<'py> {
    pub fn new(given: Bound<'py, PyDict>) -> Self {
        let known = vec!["json"];
        Self { given, known }
    }

    pub fn py(&self) -> Python<'py> {
        self.given.py()
    }

    fn take(&mut self, name: &'static str) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.known.push(name);
        Ok(self.given.get_item(name)?.filter(is_set))
    }

    /// A setting, within the limits that the command has for it.
    pub fn value<T, E: Display>(
        &mut self,
        name: &'static str,
        read: fn(&str) -> Result<T, E>,
    ) -> PyResult<Option<T>> {
        let Some(value) = self.take(name)? else {
            return Ok(None);
        };
        let text = value.str()?.to_string();
        read(&text).map(Some).map_err(|cause| {
            let message = format!("`{name}` cannot be {}: {cause}", quoted(&text));
            bad_input(value.py(), message)
        })
    }

    /// A value of a Python type, which is `what`.
    pub fn typed<T: FromPyObjectOwned<'py>>(
        &mut self,
        name: &'static str,
        what: &str,
    ) -> PyResult<Option<T>> {
        let fault = |py| bad_input(py, format!("`{name}` must be {what}"));
        let read = |value: Bound<'py, PyAny>| value.extract().map_err(|_| fault(value.py()));
        self.take(name)?.map(read).transpose()
    }

    pub fn switch(&mut self, name: &'static str) -> PyResult<bool> {
        Ok(self.typed(name, "True or False")?.unwrap_or(false))
    }

    /// The threads that `threads` asks for.
    pub fn worker(&mut self) -> PyResult<Worker> {
        Worker::new(self.value("threads", values::threads)?)
    }

    /// Refuses any keyword that was not asked for.
    pub fn finish(self) -> PyResult<()> {
        let flag = |name: &str| format!("--{}", name.replace('_', "-"));
        for (name, value) in self.given.iter() {
            let name: String = name.extract()?;
            if is_set(&value) && !self.known.contains(&name.as_str()) {
                let advice = suggestion(&flag(&name), self.known.iter().map(|name| flag(name)));
                let message = format!("{} is none of the command's flags; {advice}", quoted(&name));
                return Err(bad_input(self.py(), message));
            }
        }
        Ok(())
    }
}

/// `None` and `False` leave a setting as it is.
fn is_set(value: &Bound<PyAny>) -> bool {
    !value.is_none() && !value.is(PyBool::new(value.py(), false))
}
