//! Whole programs: what they print, and who calls whom in them.
//!
//! A program is a chain of functions. Each calls only earlier ones, or its argument `f`, which is an
//! earlier one or a closure that calls only those. So it ends.

use std::collections::BTreeSet;

use crate::oracle::{our_calls, ours, parse_call, real};
use crate::random::Random;

const PROGRAMS: usize = 12;
const FUNCTIONS: usize = 6;

const ANALYSES: [&str; 3] = ["", "--context 0cfa", "--context m1 --store flow --gc --count"];

/// A word in capitals is a hole, which is filled by one of the lines that start with it. A `\n`
/// starts a new line, so that no two functions start on the same one.
const GRAMMAR: &str = r"
    STATEMENT n = NUMBER
    STATEMENT s = (STRING):sub(1, 12)
    STATEMENT f = FUNCTION
    STATEMENT t[KEY] = FUNCTION
    STATEMENT shared[KEY] = FUNCTION
    STATEMENT table.insert(t, FUNCTION)
    STATEMENT table.insert(t, 1, FUNCTION)
    STATEMENT print(NUMBER, STRING, TEST)
    STATEMENT io.write(STRING, ' ', NUMBER, '.') print()
    STATEMENT if TEST then STATEMENT else STATEMENT end
    STATEMENT for i = 1, NUMBER % 3 do n = n + i STATEMENT end
    STATEMENT for _, g in ipairs({FUNCTION, FUNCTION}) do n = g(n) end
    STATEMENT for _, g in pairs({key = FUNCTION}) do n = g(n) end
    STATEMENT for word in (STRING):gmatch('%a+') do n = n + #word STATEMENT end
    STATEMENT repeat local done = TEST STATEMENT until done or true
    STATEMENT while TEST do STATEMENT break end
    STATEMENT print((pcall(\nfunction() STATEMENT FAULT end)))
    STATEMENT do local _, g = pcall(error, FUNCTION) n = g(n) end
    STATEMENT do local list = {3, NUMBER, 2, 1} table.sort(list, \nfunction(a, b) return a > b end) n = list[2] end
    STATEMENT if TEST then return (FUNCTION)(n) end
    FAULT error('no')
    FAULT n = n + nil
    FAULT n = n // (n % 2)
    FAULT s = s:rep(s)
    FAULT n = math.floor(s)
    NUMBER n
    NUMBER 2
    NUMBER 7
    NUMBER #s
    NUMBER (NUMBER + NUMBER) % 100
    NUMBER (FUNCTION)(NUMBER)
    NUMBER (FUNCTION)(NUMBER)
    NUMBER EARLIER(NUMBER, FUNCTION)
    NUMBER math.max(NUMBER, NUMBER)
    NUMBER ('3' * NUMBER) % 100
    NUMBER ((STRING):find('b', 1, true) or 0)
    NUMBER (OBJECT + NUMBER)
    NUMBER (OBJECT):method(NUMBER)
    NUMBER (OBJECT)(NUMBER)
    NUMBER select('#', table.unpack({NUMBER, NUMBER}))
    STRING s
    STRING 'ab cd'
    STRING 'b'
    STRING (STRING .. NUMBER)
    STRING (STRING):upper()
    STRING ('%s:%03d'):format(OBJECT, NUMBER)
    STRING tostring(OBJECT)
    STRING table.concat({STRING, NUMBER}, '-')
    STRING ((STRING):gsub('%a', \nfunction(letter) return letter .. NUMBER end, 2))
    STRING ((STRING):gsub('%a+', {ab = STRING}))
    STRING ((STRING):match('%d+') or 'none')
    TEST NUMBER < NUMBER
    TEST NUMBER % 2 == 0
    TEST STRING == STRING
    TEST not t[KEY]
    TEST (TEST and TEST or TEST)
    KEY 'a'
    KEY 'b'
    KEY ('k' .. NUMBER % 2)
    FUNCTION EARLIER
    FUNCTION EARLIER
    FUNCTION \nfunction(x) return x + 1 end
    FUNCTION \nfunction(x) return EARLIER(x) end
    FUNCTION (t[KEY] or f)
    FUNCTION (shared[KEY] or f)
    FUNCTION (table.remove(t) or f)
    FUNCTION (TEST and FUNCTION or FUNCTION)
    FUNCTION (select(NUMBER % 2 + 1, FUNCTION, FUNCTION))
    FUNCTION table.move({FUNCTION}, 1, 1, 2)[2]
    OBJECT new(FUNCTION)";

/// Each generated function takes fuel, since a table can hand it to itself.
const START: &str = "local shared, fuel, class = {}, 300, {}
class.__index = class
function class:method(x) return self.f(x) end
function class:__add(x) return (self.f(x)) end
function class:__call(x) return self:method(x) + 1 end
function class:__tostring() return 'object' .. self.f(1) end
local function new(f) return setmetatable({f = f}, class) end
local function f0(n) return n + 3 end
";

/// Runs the text that follows it as a chunk of its own, and then prints the calls that it has made.
/// A tail call has replaced its caller's frame, so its caller is what last ran an instruction.
const RECORDER: &str = "
local calls, running = {}, 0
local function line_of(info) return info and info.source == '=program' and info.linedefined end
local function hook(event)
  local line = line_of(debug.getinfo(2, 'S'))
  if not line then return end
  if event == 'call' and line > 0 then
    local level = 3
    while not line_of(debug.getinfo(level, 'S')) do level = level + 1 end
    running = line_of(debug.getinfo(level, 'S'))
  end
  if event ~= 'count' and line > 0 then calls[('t:%d -> t:%d'):format(running, line)] = true end
  running = line
end
local function record(text)
  local chunk, sorted = assert(load(text, '=program')), {}
  debug.sethook(hook, 'c', 1)
  chunk()
  debug.sethook()
  for call in pairs(calls) do sorted[#sorted + 1] = call end
  table.sort(sorted)
  calls = {}
  print('CALLS ' .. table.concat(sorted, ','))
end
";

/// Fills a hole in the function with this number. When no depth is left, it takes a line with no
/// holes that could go on.
fn fill(random: &mut Random, hole: &str, function: usize, depth: usize) -> String {
    if hole == "EARLIER" {
        return format!("f{}", random.below(function));
    }
    let lines =
        GRAMMAR.lines().filter_map(|line| line.trim().strip_prefix(hole)?.strip_prefix(' '));
    let mut lines = Vec::from_iter(lines);
    if depth == 0 {
        // Each hole's first lines are its simplest.
        lines.truncate(2);
    }
    let mut rest = random.pick(&lines);
    let mut text = String::new();
    while let Some(start) = rest.find(char::is_uppercase) {
        let length = rest[start..].chars().take_while(char::is_ascii_uppercase).count();
        text += &rest[..start];
        text += &fill(random, &rest[start..start + length], function, depth.saturating_sub(1));
        rest = &rest[start + length..];
    }
    (text + rest).replace(r"\n", "\n")
}

fn program(random: &mut Random) -> String {
    let mut text = START.to_owned();
    for function in 1..=FUNCTIONS {
        text += &format!("local function f{function}(n, given)\n");
        text += "fuel = fuel - 1 if fuel < 0 then return 0 end\n";
        text += "local f, s, t = given or f0, 'b', {}\n";
        for _ in 0..3 {
            text += &format!("{};\n", fill(random, "STATEMENT", function, 3));
        }
        text += &format!("return f(n) % 100 end\nprint(f{function}({function}))\n");
    }
    text
}

#[test]
fn generated_programs_print_and_call_what_they_do_in_lua() {
    let random = &mut Random::new("programs");
    let programs = Vec::from_iter((0..PROGRAMS).map(|_| program(random)));
    let runs = programs.iter().map(|program| format!("record([==[\n{program}]==])\n"));
    let record = real("programs", &format!("{RECORDER}{}", String::from_iter(runs)));
    let mut rest = &*record;
    for program in &programs {
        let (expected, after) = rest.split_once("CALLS ").unwrap();
        let (calls, after) = after.split_once('\n').unwrap();
        rest = after;
        assert_eq!(ours(program), expected, "{program}");
        let made = BTreeSet::from_iter(calls.split(',').map(parse_call));
        for flags in ANALYSES {
            let listed = our_calls(program, flags);
            let missed = Vec::from_iter(made.difference(&listed));
            assert!(missed.is_empty(), "`{flags}` misses {missed:?} in\n{program}");
        }
    }
}
