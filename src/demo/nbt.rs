//! Writes NBT.

#[derive(Clone, Debug)]
pub enum Nbt {
    Byte(i8),
    Short(i16),
    Int(i32),
    Double(f64),
    Bytes(Vec<u8>),
    Text(String),
    List(Vec<Nbt>),
    Compound(Vec<(&'static str, Nbt)>),
    Ints(Vec<i32>),
}

fn write_text(text: &str, out: &mut Vec<u8>) {
    let bytes = cesu8::to_java_cesu8(text);
    out.extend((bytes.len() as u16).to_be_bytes());
    out.extend_from_slice(&bytes);
}

impl Nbt {
    /// A document with this as its root.
    pub fn encode(&self, name: &str) -> Vec<u8> {
        let mut out = Vec::new();
        self.write_named(name, &mut out);
        out
    }

    /// A compound's member, or a list's item by its number, for changing.
    pub fn at(&mut self, path: &str) -> Option<&mut Self> {
        path.split('/').try_fold(self, |parent, key| match parent {
            Self::Compound(members) => members.iter_mut().find(|member| member.0 == key).map(|member| &mut member.1),
            Self::List(items) => items.get_mut(key.parse::<usize>().ok()?),
            _ => None,
        })
    }

    fn id(&self) -> u8 {
        match self {
            Self::Byte(_) => 1,
            Self::Short(_) => 2,
            Self::Int(_) => 3,
            Self::Double(_) => 6,
            Self::Bytes(_) => 7,
            Self::Text(_) => 8,
            Self::List(_) => 9,
            Self::Compound(_) => 10,
            Self::Ints(_) => 11,
        }
    }

    fn write_named(&self, name: &str, out: &mut Vec<u8>) {
        out.push(self.id());
        write_text(name, out);
        self.write(out);
    }

    fn write(&self, out: &mut Vec<u8>) {
        let count = |len: usize| (len as i32).to_be_bytes();
        match self {
            Self::Byte(value) => out.extend(value.to_be_bytes()),
            Self::Short(value) => out.extend(value.to_be_bytes()),
            Self::Int(value) => out.extend(value.to_be_bytes()),
            Self::Double(value) => out.extend(value.to_be_bytes()),
            Self::Bytes(bytes) => out.extend(count(bytes.len()).iter().chain(bytes)),
            Self::Text(text) => write_text(text, out),
            Self::Ints(values) => {
                out.extend(count(values.len()).into_iter().chain(values.iter().flat_map(|value| value.to_be_bytes())))
            }
            Self::List(items) => {
                out.push(items.first().map_or(0, Self::id));
                out.extend(count(items.len()));
                items.iter().for_each(|item| item.write(out));
            }
            Self::Compound(members) => {
                members.iter().for_each(|(name, member)| member.write_named(name, out));
                out.push(0);
            }
        }
    }
}
