//! Compiling ahead the chunks that a program may load, since all code needs its label before a run.
//!
//! To compile too much costs only time. To compile too little is seen when the chunk is asked for.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::mem::take;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::clues::{Clues, Loader};
use super::lexer::printable;
use super::loadable::{BINARY_MARK, folder_of, module_path, normalised, text_name, to_path};
use super::lowering::Lowering;
use crate::syntax::{Loadable, Origin};

const DEFAULT_TEMPLATES: [&[u8]; 2] = [b"./?.lua", b"./?/init.lua"];

/// A larger file that a literal merely names is taken for data, unless its name ends in `.lua`.
const MAX_GUESSED_FILE_BYTES: u64 = 1 << 24;

struct Ahead<'a> {
    lowering: Lowering<'a>,
    loadable: Loadable,
    /// Programs often put this in front of a path, having found it in `arg[0]`.
    main_folder: &'a Path,
    literals: BTreeSet<Rc<[u8]>>,
    /// The loaders that may be given any string.
    computed: Vec<Loader>,
    /// Each of these is looked for under each template.
    module_names: BTreeSet<Rc<[u8]>>,
    /// The folders to compile in full if the name of some module is computed.
    waiting_folders: Vec<PathBuf>,
    seen_folders: HashSet<PathBuf>,
}

/// Follows the clues of the main chunk, and then those of each chunk that this adds.
pub fn compile_ahead<'a>(lowering: Lowering<'a>, main_path: &'a Path, known: Loadable) -> Loadable {
    let mut ahead = Ahead {
        lowering,
        loadable: known,
        main_folder: folder_of(main_path),
        literals: BTreeSet::new(),
        computed: Vec::new(),
        module_names: BTreeSet::new(),
        waiting_folders: Vec::new(),
        // The current folder often holds many programs that have nothing to do with this one.
        seen_folders: HashSet::from_iter(fs::canonicalize(".")),
    };
    for template in DEFAULT_TEMPLATES {
        ahead.add_template(template);
    }
    while !ahead.lowering.state.clues.is_empty() {
        let clues = take(&mut ahead.lowering.state.clues);
        ahead.follow(clues);
    }
    ahead.loadable
}

impl Ahead<'_> {
    fn follow(&mut self, clues: Clues) {
        for (loader, argument) in &clues.literal_calls {
            match loader {
                Loader::Module => self.add_module_name(argument),
                Loader::File => self.compile_file(&to_path(argument)),
                Loader::Text => self.compile_text(argument),
            }
        }
        for loader in Loader::ALL {
            if clues.has_computed_argument(loader) && !self.computed.contains(&loader) {
                self.computed.push(loader);
                for literal in self.literals.clone() {
                    self.guess(loader, &literal);
                }
            }
        }
        for literal in clues.literals {
            if self.literals.insert(literal.clone()) {
                self.add_templates_in(&literal);
                for loader in self.computed.clone() {
                    self.guess(loader, &literal);
                }
            }
        }
        if self.computed.contains(&Loader::Module) {
            for folder in take(&mut self.waiting_folders) {
                self.compile_folder(&folder, true);
            }
        }
    }

    /// Compiles what a literal would stand for if it reached a loader, whole or as a part.
    fn guess(&mut self, loader: Loader, literal: &Rc<[u8]>) {
        match loader {
            Loader::Module => {
                // `pl.` and `pl.%s` name the folder `pl`.
                let last_separator = literal.iter().rposition(|byte| b"./".contains(byte));
                for name in [literal, &literal[..last_separator.unwrap_or(0)]] {
                    if looks_like_module_name(name) {
                        self.add_module_name(name);
                    }
                }
            }
            Loader::File if literal.ends_with(b".lua") => {
                self.compile_file(&to_path(literal));
                self.compile_file(&self.beside_main(literal));
            }
            Loader::File => {
                let path = to_path(literal);
                let size = fs::metadata(&path).map_or(0, |metadata| metadata.len());
                if (1..=MAX_GUESSED_FILE_BYTES).contains(&size) {
                    self.compile_file(&path);
                }
            }
            Loader::Text => self.compile_text(literal),
        }
    }

    /// The ending tells a template from the many patterns and messages that have a `?`.
    fn add_templates_in(&mut self, literal: &[u8]) {
        for template in literal.split(|&byte| byte == b';') {
            if template.contains(&b'?') && template.ends_with(b".lua") {
                self.add_template(template);
                self.add_template(self.beside_main(template).as_os_str().as_encoded_bytes());
            }
        }
    }

    fn beside_main(&self, path: &[u8]) -> PathBuf {
        self.main_folder.join(to_path(path.strip_prefix(b"/").unwrap_or(path)))
    }

    fn add_template(&mut self, template: &[u8]) {
        let has_folder = folder_of(&to_path(before_name(template))).is_dir();
        if !has_folder || !self.loadable.templates.insert(template.into()) {
            return;
        }
        for name in self.module_names.clone() {
            self.compile_module(template, &name);
        }
    }

    fn add_module_name(&mut self, name: &[u8]) {
        if self.module_names.insert(name.into()) {
            for template in self.loadable.templates.clone() {
                self.compile_module(&template, name);
            }
        }
    }

    /// A module may compute the names of those beside it and below it, as in `... .. ".util"`.
    fn compile_module(&mut self, template: &[u8], name: &[u8]) {
        let path = to_path(&module_path(template, name));
        if path.is_file() {
            self.compile_file(&path);
            self.waiting_folders.push(folder_of(&path).to_owned());
        }
        if looks_like_module_name(name) {
            self.waiting_folders.push(to_path(&module_path(before_name(template), name)));
        }
    }

    /// Below the top, it goes on only through folders that hold Lua files, and so skips large trees
    /// of other files. It follows no links to folders.
    fn compile_folder(&mut self, folder: &Path, is_top: bool) {
        let Ok(entries) = fs::read_dir(folder) else { return };
        if !folder.canonicalize().is_ok_and(|folder| self.seen_folders.insert(folder)) {
            return;
        }
        let (mut files, mut subfolders) = (BTreeSet::new(), BTreeSet::new());
        for entry in entries.flatten() {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                subfolders.insert(entry.path());
            } else if entry.file_name().as_encoded_bytes().ends_with(b".lua") {
                files.insert(entry.path());
            }
        }
        for file in &files {
            self.compile_file(file);
        }
        if is_top || !files.is_empty() {
            for subfolder in subfolders {
                self.compile_folder(&subfolder, false);
            }
        }
    }

    /// Only a regular file is read, since a pipe or a device might never end.
    fn compile_file(&mut self, path: &Path) {
        if !path.is_file() {
            return;
        }
        let key = normalised(path);
        if !self.loadable.files.contains_key(&key)
            && let Ok(source) = fs::read(path)
            && !source.starts_with(BINARY_MARK)
        {
            let name = printable(path.as_os_str().as_encoded_bytes());
            self.loadable.files.insert(key, self.lowering.chunk(&name, Origin::File, &source));
        }
    }

    fn compile_text(&mut self, text: &Rc<[u8]>) {
        if !self.loadable.texts.contains_key(text)
            && let Ok(chunk) = self.lowering.chunk(&text_name(text), Origin::Text, text)
        {
            self.loadable.texts.insert(text.clone(), chunk);
        }
    }
}

/// A template as far as its first `?`, such as `lib/?` of `lib/?/init.lua`.
fn before_name(template: &[u8]) -> &[u8] {
    template.split_inclusive(|&byte| byte == b'?').next().unwrap_or_default()
}

/// Whether it is words with a `.` or a `/` between each two.
fn looks_like_module_name(name: &[u8]) -> bool {
    let is_letter =
        |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | 0x80..);
    let mut words = name.split(|byte| b"./".contains(byte));
    words.all(|word| !word.is_empty() && word.iter().all(is_letter))
}
