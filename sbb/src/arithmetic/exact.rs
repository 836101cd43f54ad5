//! Serialization that keeps every bit.
//!
//! JSON has no infinities, and many of its parsers may miss a float by one unit in the last place,
//! which would break an enclosure. So formats that people read get a float as a string, with the
//! shortest decimal that reads back as it. Binary formats get the float.

use serde::de::{Error as _, Unexpected};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::arithmetic::Interval;

/// A value with a form in which no float is lost.
pub(crate) trait Exact: Sized {
    type Form: Serialize + for<'de> Deserialize<'de>;

    fn form(&self) -> Self::Form;

    fn from_form<E: serde::de::Error>(form: Self::Form) -> Result<Self, E>;
}

/// With [`deserialize`], for `#[serde(with)]`.
pub(crate) fn serialize<T: Exact, S: Serializer>(value: &T, to: S) -> Result<S::Ok, S::Error> {
    value.form().serialize(to)
}

pub(crate) fn deserialize<'de, T: Exact, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
    T::from_form(T::Form::deserialize(from)?)
}

pub(crate) struct Float(f64);

impl Serialize for Float {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        if to.is_human_readable() {
            to.collect_str(&format_args!("{:?}", self.0))
        } else {
            to.serialize_f64(self.0)
        }
    }
}

impl<'de> Deserialize<'de> for Float {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        if !from.is_human_readable() {
            return f64::deserialize(from).map(Self);
        }
        let text = String::deserialize(from)?;
        let fault = |_| D::Error::invalid_value(Unexpected::Str(&text), &"a number in a string");
        text.parse().map(Self).map_err(fault)
    }
}

impl Exact for f64 {
    type Form = Float;

    fn form(&self) -> Float {
        Float(*self)
    }

    fn from_form<E: serde::de::Error>(Float(value): Float) -> Result<Self, E> {
        if value.is_nan() {
            return Err(E::invalid_value(Unexpected::Float(value), &"a number"));
        }
        Ok(value)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Interval")]
pub(crate) struct Ends {
    lo: Float,
    hi: Float,
}

impl Exact for Interval {
    type Form = Ends;

    fn form(&self) -> Ends {
        Ends { lo: Float(self.lo()), hi: Float(self.hi()) }
    }

    fn from_form<E: serde::de::Error>(ends: Ends) -> Result<Self, E> {
        match (ends.lo.0, ends.hi.0) {
            (f64::INFINITY, f64::INFINITY) => Ok(Self::EMPTY),
            (lo, hi) => Self::new(lo, hi).map_err(E::custom),
        }
    }
}

impl<T: Exact> Exact for Option<T> {
    type Form = Option<T::Form>;

    fn form(&self) -> Self::Form {
        self.as_ref().map(T::form)
    }

    fn from_form<E: serde::de::Error>(form: Self::Form) -> Result<Self, E> {
        form.map(T::from_form).transpose()
    }
}

impl<T: Exact> Exact for Vec<T> {
    type Form = Vec<T::Form>;

    fn form(&self) -> Self::Form {
        self.iter().map(T::form).collect()
    }

    fn from_form<E: serde::de::Error>(form: Self::Form) -> Result<Self, E> {
        form.into_iter().map(T::from_form).collect()
    }
}

/// serde itself knows arrays only up to 32 items.
impl<T: Exact, const N: usize> Exact for [T; N] {
    type Form = Vec<T::Form>;

    fn form(&self) -> Self::Form {
        self.iter().map(T::form).collect()
    }

    fn from_form<E: serde::de::Error>(form: Self::Form) -> Result<Self, E> {
        let items = Vec::<T>::from_form::<E>(form)?;
        let expected = format!("one item for each of {N} variables");
        items.try_into().map_err(|items: Vec<T>| E::invalid_length(items.len(), &expected.as_str()))
    }
}

/// As `lo` and `hi`, which are strings in a format that people read, such as JSON.
impl Serialize for Interval {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        serialize(self, to)
    }
}

/// Refuses ends that make no interval.
impl<'de> Deserialize<'de> for Interval {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        deserialize(from)
    }
}
