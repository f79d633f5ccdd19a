//! The code page of a shapefile's attributes, from its `.cpg` file or its table's language driver.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// The upper halves of the DOS code pages, which encoding_rs lacks.
const DOS_PAGES: [(u16, &str); 3] = [
    (
        437,
        "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}",
    ),
    (
        850,
        "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}",
    ),
    (
        852,
        "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}",
    ),
];

#[derive(Clone, Copy)]
pub(super) enum CodePage {
    Web(&'static Encoding),
    Dos(&'static str),
}

/// The code page of a language driver, as dBASE and Esri number them.
fn of_driver(driver: u8) -> Option<u16> {
    Some(match driver {
        1 | 9 | 11 | 13 | 15 | 17 | 21 | 24 | 25 | 27 => 437,
        2 | 10 | 14 | 16 | 18 | 20 | 22 | 26 | 29 | 37 | 55 => 850,
        31 | 34 | 35 | 64 | 100 | 135 => 852,
        38 | 101 => 866,
        80 | 124 => 874,
        19 | 123 => 932,
        77 | 122 => 936,
        78 | 121 => 949,
        79 | 120 => 950,
        200 => 1250,
        201 => 1251,
        3 | 87..=89 => 1252,
        203 => 1253,
        202 => 1254,
        125 => 1255,
        126 => 1256,
        204 => 1257,
        _ => return None,
    })
}

impl CodePage {
    fn numbered(number: u16) -> Option<Self> {
        let dos = DOS_PAGES.iter().find(|page| page.0 == number);
        dos.map(|page| Self::Dos(page.1))
            .or(codepage::to_encoding(number).map(Self::Web))
    }

    /// From `UTF-8`, `SJIS`, `CP932`, `ANSI 1251`, `88592` and the like.
    fn named(name: &str) -> Option<Self> {
        let name = name.trim();
        let digits = name.trim_start_matches(|c: char| !c.is_ascii_digit());
        let label = match digits.strip_prefix("8859") {
            Some(part) => format!("iso-8859-{}", part.trim_start_matches(['-', '_'])),
            None => name.to_owned(),
        };
        Encoding::for_label(label.as_bytes())
            .map(Self::Web)
            .or_else(|| Self::numbered(digits.parse().ok()?))
    }

    /// That of some rows, with a warning if it is a guess.
    pub fn of(rows: &[u8], name: Option<&str>, driver: u8) -> (Self, Option<String>) {
        // Other pages' bytes are hardly ever valid UTF-8, and writers of UTF-8 leave any driver.
        let known = name
            .and_then(Self::named)
            .or(str::from_utf8(rows).is_ok().then_some(Self::Web(UTF_8)));
        match known.or_else(|| Self::numbered(of_driver(driver).filter(|_| name.is_none())?)) {
            Some(page) => (page, None),
            None => {
                let doubt = "the code page of its attributes is not given, or not known, so they are read as Windows-1252; if names look wrong, convert it with `ogr2ogr -oo ENCODING=CP1251 out.geojson`, naming the right one";
                (Self::Web(WINDOWS_1252), Some(doubt.to_owned()))
            }
        }
    }

    /// What to decode with, before [`Self::finish`].
    pub fn encoding(self) -> &'static Encoding {
        match self {
            Self::Web(encoding) => encoding,
            Self::Dos(_) => WINDOWS_1252,
        }
    }

    pub fn finish(self, text: String) -> String {
        let Self::Dos(upper) = self else {
            return text;
        };
        let character = |&byte: &u8| {
            byte.checked_sub(128)
                .and_then(|k| upper.chars().nth(k.into()))
                .unwrap_or(byte.into())
        };
        WINDOWS_1252.encode(&text).0.iter().map(character).collect()
    }
}
