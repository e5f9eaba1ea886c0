//! What the compiler tells a program's own expander, packed in one bytevector.
//!
//! It is a series of sections. Each has a count and then that many strings, each after its length.

#[derive(Debug, Default, PartialEq)]
pub(super) struct Setup<'a> {
    pub features: Vec<&'a str>,
    pub search_path: Vec<&'a str>,
    /// The definitions in the table of standard procedures, in order.
    pub standard_names: Vec<&'a str>,
    pub standard_files: Vec<(&'a str, &'a [u8])>,
    /// The main file comes first. There are none unless some library is linked.
    pub user_files: Vec<(&'a str, &'a [u8])>,
    /// The user's libraries that evaluated code shares with the program, and the index in the table of
    /// procedures at which the accessors of each one's variables start.
    pub linked: Vec<(&'a str, usize)>,
}

impl<'a> Setup<'a> {
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut section = |strings: Vec<&[u8]>| {
            bytes.extend((strings.len() as u32).to_le_bytes());
            for string in strings {
                bytes.extend((string.len() as u32).to_le_bytes());
                bytes.extend(string);
            }
        };
        for words in [&self.features, &self.search_path, &self.standard_names] {
            section(words.iter().map(|word| word.as_bytes()).collect());
        }
        let starts: Vec<_> = self.linked.iter().map(|&(_, start)| (start as u32).to_le_bytes()).collect();
        let linked = self.linked.iter().zip(&starts).map(|(&(name, _), start)| (name, &start[..])).collect();
        for entries in [&self.standard_files, &self.user_files, &linked] {
            section(entries.iter().flat_map(|(name, contents)| [name.as_bytes(), contents]).collect());
        }
        bytes
    }

    pub fn decode(mut bytes: &'a [u8]) -> Self {
        let [features, search_path, standard_names] =
            [(); 3].map(|()| take_section(&mut bytes).into_iter().map(text).collect());
        let [standard_files, user_files, linked]: [Vec<_>; 3] = [(); 3]
            .map(|()| take_section(&mut bytes).chunks(2).map(|entry| (text(entry[0]), entry[1])).collect());
        let linked = linked.into_iter().map(|(name, mut start)| (name, take_number(&mut start))).collect();
        Setup { features, search_path, standard_names, standard_files, user_files, linked }
    }
}

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).expect("the compiler wrote a string here")
}

fn take_number(bytes: &mut &[u8]) -> usize {
    let (number, rest) = bytes.split_first_chunk().expect("the compiler wrote a number here");
    *bytes = rest;
    u32::from_le_bytes(*number) as usize
}

fn take_section<'a>(bytes: &mut &'a [u8]) -> Vec<&'a [u8]> {
    let count = take_number(bytes);
    let take_string = |_| {
        let length = take_number(bytes);
        bytes.split_off(..length).expect("the compiler wrote a string of this length")
    };
    (0..count).map(take_string).collect()
}
