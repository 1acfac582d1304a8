//! Copies of a table for the places that name its variable. They keep its places, but own none of its text.

use std::sync::Arc;

use super::value::{Data, Key, Table, Value};

/// Tables that name each other can stand for far more than their text holds. Past these limits they count as code.
const MAX_BYTES: usize = 16 << 20;
const MAX_DEPTH: usize = 32;

#[derive(Default)]
pub struct Echoes {
    spent: usize,
}

impl Echoes {
    pub fn copy(&mut self, data: &Data) -> Data {
        self.copy_at(data, 0).unwrap_or(Data::Code)
    }

    fn spend(&mut self, bytes: usize) -> Option<()> {
        self.spent = self.spent.saturating_add(bytes);
        (self.spent <= MAX_BYTES).then_some(())
    }

    fn copy_at(&mut self, data: &Data, depth: usize) -> Option<Data> {
        match data {
            Data::Table(_) if depth == MAX_DEPTH => Some(Data::Code),
            Data::Table(table) => {
                let entries = table.0.iter().map(|(key, value)| {
                    self.spend(size_of::<(Key, Value)>() + if let Key::Name(name) = key { name.len() } else { 0 })?;
                    let data = self.copy_at(&value.data, depth + 1)?;
                    Some((key.clone(), Value { data, place: value.place.clone(), is_in_place: false }))
                });
                Some(Data::Table(Arc::new(Table(entries.collect::<Option<_>>()?))))
            }
            Data::String { bytes, .. } => self.spend(bytes.len()).map(|()| data.clone()),
            other => Some(other.clone()),
        }
    }
}
