//! Dates and times, in the locale `C`. `library.lua` reads and fills the tables that hold dates.

use std::env;
use std::sync::LazyLock;
use std::time::UNIX_EPOCH;

use tz::{LocalTimeType, TimeZone, UtcDateTime};

use super::arguments::{Arguments, Fallible, error};
use super::primitive::Compute::{Many, One};
use super::primitive::Primitives;
use crate::value::{Atom, lossy};

pub const PRIMITIVES: Primitives = &[
    ("date.field", One(field)),
    ("date.fields", Many(fields)),
    ("date.now", One(|arguments| now(arguments).map(Atom::Int))),
    ("date.time", One(time)),
    ("os.date", One(date)),
    ("os.difftime", One(difftime)),
];

const DAY: i64 = 24 * 60 * 60;

const WEEKDAYS: [&str; 7] =
    ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// As in C, a zone that cannot be found is UTC.
static LOCAL_ZONE: LazyLock<TimeZone> = LazyLock::new(|| {
    let zone =
        env::var("TZ").map_or_else(|_| TimeZone::local(), |name| TimeZone::from_posix_tz(&name));
    zone.unwrap_or_else(|_| TimeZone::utc())
});

fn local_rule(time: i64) -> Option<LocalTimeType> {
    LOCAL_ZONE.find_local_time_type(time).ok().copied()
}

fn now(arguments: Arguments) -> Fallible<i64> {
    arguments.world()?;
    Ok(UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_secs() as i64))
}

fn difftime(arguments: Arguments) -> Fallible<Atom> {
    Ok(Atom::float((i128::from(arguments.int(0)?) - i128::from(arguments.int(1)?)) as f64))
}

/// `date.field(name, value, default)` checks and converts one field of the table of `os.time`.
fn field(arguments: Arguments) -> Fallible<Atom> {
    let name = lossy(&arguments.bytes(0)?);
    let least = match &*name {
        "year" => 1900,
        "month" => 1,
        _ => 0,
    };
    let value = arguments.any(1)?;
    match (value.to_int(), arguments.atoms.get(2)) {
        (Some(number), _) if i32::try_from(number.saturating_sub(least)).is_ok() => {
            Ok(Atom::Int(number))
        }
        (Some(_), _) => error(format!("field '{name}' is out-of-bound")),
        _ if !value.is_nil() => error(format!("field '{name}' is not an integer")),
        (None, Some(default)) => Ok(default.clone()),
        (None, None) => error(format!("field '{name}' missing in date table")),
    }
}

/// `date.time(year, month, day, hour, min, sec, isdst)`. A field may lie outside its usual range.
fn time(arguments: Arguments) -> Fallible<Atom> {
    let fields = (0..6).map(|index| arguments.int(index));
    let fields: Vec<i64> = fields.collect::<Fallible<_>>()?;
    arguments.world()?;
    let is_dst = (!arguments.is_nil(6)).then(|| arguments.is_true(6));
    match wall_clock(&fields).and_then(|wall| from_local(wall, is_dst)) {
        // C gives -1 for a failure, so Lua takes that time for one.
        Some(time) if time != -1 => Ok(Atom::Int(time)),
        _ => error("time result cannot be represented in this installation"),
    }
}

/// The time at which a clock in UTC shows these fields.
fn wall_clock(fields: &[i64]) -> Option<i64> {
    let &[year, month, day, hour, minute, second] = fields else { return None };
    let year = i32::try_from(year + (month - 1).div_euclid(12)).ok()?;
    let month = (month - 1).rem_euclid(12) as u8 + 1;
    let start = UtcDateTime::new(year, month, 1, 0, 0, 0, 0).ok()?.unix_time();
    Some(start + (day - 1) * DAY + hour * 3600 + minute * 60 + second)
}

/// The time at which the local clock shows what a clock in UTC shows at `wall`.
fn from_local(wall: i64, is_dst: Option<bool>) -> Option<i64> {
    let time_by = |rule: &LocalTimeType| wall - i64::from(rule.ut_offset());
    let nearby = [local_rule(wall - DAY)?, local_rule(wall + DAY)?];
    let is_in_force = |rule: &LocalTimeType| local_rule(time_by(rule)) == Some(*rule);
    // An hour that the clocks skip is read by the rule before it.
    let usual = nearby.into_iter().find(is_in_force).unwrap_or(nearby[0]);
    match is_dst {
        Some(is_dst) if is_dst != usual.is_dst() => {
            let mut seasons = (1..12).filter_map(|month| local_rule(wall + month * 30 * DAY));
            let rule = seasons.find(|rule| rule.is_dst() == is_dst);
            let hour = if is_dst { -3600 } else { 3600 };
            Some(rule.map_or(time_by(&usual) + hour, |rule| time_by(&rule)))
        }
        _ => Some(time_by(&usual)),
    }
}

/// What a clock shows, and the rule by which it is set.
struct Date {
    clock: UtcDateTime,
    rule: LocalTimeType,
}

impl Date {
    /// The date that the arguments of `os.date` name, and the format without its `!`.
    fn read(arguments: Arguments) -> Fallible<(Date, Vec<u8>)> {
        let arguments = Arguments { name: "os.date", ..arguments };
        let format = arguments.optional(0, Arguments::bytes)?.unwrap_or(b"%c"[..].into());
        let time = arguments.optional(1, Arguments::int)?.map_or_else(|| now(arguments), Ok)?;
        arguments.world()?;
        let (rule, format) = match format.strip_prefix(b"!") {
            Some(format) => (LocalTimeType::new(0, false, Some(b"GMT")).ok(), format),
            None => (local_rule(time), &*format),
        };
        let date = rule.and_then(|rule| {
            let wall = time.checked_add(rule.ut_offset().into())?;
            Some(Date { clock: UtcDateTime::from_timespec(wall, 0).ok()?, rule })
        });
        match date {
            Some(date) => Ok((date, format.to_vec())),
            None => error("date result cannot be represented in this installation"),
        }
    }

    /// The year and the week in ISO 8601, where a week belongs to the year of its Thursday.
    fn iso_week(&self) -> (i32, u16) {
        let since_monday = (i64::from(self.clock.week_day()) + 6) % 7;
        let thursday = self.clock.unix_time() + (3 - since_monday) * DAY;
        let thursday = UtcDateTime::from_timespec(thursday, 0).unwrap_or(self.clock);
        (thursday.year(), thursday.year_day() / 7 + 1)
    }

    /// What C's `strftime` writes for a letter.
    fn convert(&self, letter: u8) -> Option<String> {
        let clock = &self.clock;
        let (weekday, day) = (u16::from(clock.week_day()), clock.year_day());
        let month = MONTHS[usize::from(clock.month()) - 1];
        let joined = |letters: &[u8], separator: &str| {
            let parts = letters.iter().map(|&letter| self.convert(letter));
            Some(parts.collect::<Option<Vec<_>>>()?.join(separator))
        };
        Some(match letter {
            b'a' => WEEKDAYS[usize::from(weekday)][..3].into(),
            b'A' => WEEKDAYS[usize::from(weekday)].into(),
            b'b' | b'h' => month[..3].into(),
            b'B' => month.into(),
            b'c' => joined(b"abeTY", " ")?,
            b'C' => format!("{:02}", clock.year().div_euclid(100)),
            b'd' => format!("{:02}", clock.month_day()),
            b'D' | b'x' => joined(b"mdy", "/")?,
            b'e' => format!("{:2}", clock.month_day()),
            b'F' => joined(b"Ymd", "-")?,
            b'g' => format!("{:02}", self.iso_week().0.rem_euclid(100)),
            b'G' => self.iso_week().0.to_string(),
            b'H' => format!("{:02}", clock.hour()),
            b'I' => format!("{:02}", (clock.hour() + 11) % 12 + 1),
            b'j' => format!("{:03}", day + 1),
            b'm' => format!("{:02}", clock.month()),
            b'M' => format!("{:02}", clock.minute()),
            b'n' => "\n".into(),
            b'p' => if clock.hour() < 12 { "AM" } else { "PM" }.into(),
            b'r' => format!("{} {}", joined(b"IMS", ":")?, self.convert(b'p')?),
            b'R' => joined(b"HM", ":")?,
            b'S' => format!("{:02}", clock.second()),
            b't' => "\t".into(),
            b'T' | b'X' => joined(b"HMS", ":")?,
            b'u' => ((weekday + 6) % 7 + 1).to_string(),
            b'U' => format!("{:02}", (day + 7 - weekday) / 7),
            b'V' => format!("{:02}", self.iso_week().1),
            b'w' => weekday.to_string(),
            b'W' => format!("{:02}", (day + 7 - (weekday + 6) % 7) / 7),
            b'y' => format!("{:02}", clock.year().rem_euclid(100)),
            b'Y' => clock.year().to_string(),
            b'z' => {
                let minutes = self.rule.ut_offset() / 60;
                format!("{:+05}", minutes / 60 * 100 + minutes % 60)
            }
            b'Z' => self.rule.time_zone_designation().into(),
            b'%' => "%".into(),
            _ => return None,
        })
    }
}

/// Takes the arguments of `os.date`, and gives the year, month, day, hour, min, sec, yday, wday and isdst.
fn fields(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let (Date { clock, rule }, _) = Date::read(arguments)?;
    let numbers: [i64; 8] = [
        clock.year().into(),
        clock.month().into(),
        clock.month_day().into(),
        clock.hour().into(),
        clock.minute().into(),
        clock.second().into(),
        i64::from(clock.year_day()) + 1,
        i64::from(clock.week_day()) + 1,
    ];
    Ok(numbers.into_iter().map(Atom::Int).chain([Atom::Bool(rule.is_dst())]).collect())
}

/// `os.date`, when it gives text.
fn date(arguments: Arguments) -> Fallible<Atom> {
    let (date, format) = Date::read(arguments)?;
    let mut rest = &format[..];
    let mut output = Vec::new();
    while let Some(percent) = rest.iter().position(|&byte| byte == b'%') {
        arguments.append(&mut output, &rest[..percent])?;
        rest = &rest[percent + 1..];
        // The modifiers `E` and `O` change nothing in this locale.
        let (text, length) = match *rest {
            [b'E', letter, ..] if b"cCxXyY".contains(&letter) => (date.convert(letter), 2),
            [b'O', letter, ..] if b"deHImMSuUVwWy".contains(&letter) => (date.convert(letter), 2),
            [letter, ..] => (date.convert(letter), 1),
            [] => (None, 0),
        };
        let Some(text) = text else {
            let shown = lossy(rest.split(|&byte| byte == 0).next().unwrap_or_default());
            return Err(arguments.bad(0, &format!("invalid conversion specifier '%{shown}'")));
        };
        arguments.append(&mut output, text.as_bytes())?;
        rest = &rest[length..];
    }
    arguments.append(&mut output, rest)?;
    Ok(Atom::string(output))
}
