//! The built-in syntactic keywords, and the shapes of their forms.

use aam_datum::Span;

use super::prelude::unqualified;
use super::syntax::Syntax;
use crate::error::Error;

macro_rules! keywords {
    ($($keyword:ident $name:literal $shape:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword {
            $($keyword,)*
        }

        impl Keyword {
            pub const ALL: &[Keyword] = &[$(Keyword::$keyword,)*];

            pub fn named(name: &str) -> Option<Keyword> {
                match name {
                    $($name => Some(Keyword::$keyword),)*
                    _ => None,
                }
            }

            /// Its name among the built-ins, which has a qualifier if only some programs see it.
            pub fn qualified_name(self) -> &'static str {
                match self {
                    $(Keyword::$keyword => $name,)*
                }
            }

            /// The shape of its form. For a keyword that is only a part of others, where it goes.
            pub fn shape(self) -> &'static str {
                match self {
                    $(Keyword::$keyword => $shape,)*
                }
            }
        }
    };
}

keywords! {
    And "and" "(and test ...)",
    Begin "begin" "(begin form ...)",
    Case "case" "(case key ((datum ...) expression ...) ... [(else expression ...)])",
    CaseLambda "case-lambda" "(case-lambda (parameters body ...) ...)",
    Cond "cond" "(cond (test expression ...) ... [(else expression ...)])",
    CondExpand "cond-expand" "(cond-expand (requirement form ...) ... [(else form ...)])",
    Define "define" "(define name expression) or (define (name parameter ...) body ...)",
    DefineLibrary "define-library"
        "(define-library (name ...) (export name ...) (import library ...) (begin form ...))",
    DefineRecordType "define-record-type"
        "(define-record-type name (constructor field ...) predicate (field accessor [modifier]) ...)",
    DefineSyntax "define-syntax" "(define-syntax name (syntax-rules ...))",
    DefineValues "define-values" "(define-values (name ...) expression)",
    Delay "delay" "(delay expression)",
    DelayForce "delay-force" "(delay-force expression)",
    Do "do" "(do ((name init [step]) ...) (test result ...) command ...)",
    Guard "guard" "(guard (name (test expression ...) ...) body ...)",
    If "if" "(if test consequent [alternative])",
    Import "import"
        "(import set ...), where a set is (name ...), (only set name ...), (except set name ...), \
         (prefix set name) or (rename set (old new) ...)",
    Include "include" "(include \"file\" ...)",
    IncludeCi "include-ci" "(include-ci \"file\" ...)",
    Lambda "lambda" "(lambda (parameter ... [. rest]) body ...)",
    Let "let" "(let [name] ((name expression) ...) body ...)",
    LetStar "let*" "(let* ((name expression) ...) body ...)",
    LetStarValues "let*-values" "(let*-values (((name ...) expression) ...) body ...)",
    LetSyntax "let-syntax" "(let-syntax ((name (syntax-rules ...)) ...) body ...)",
    LetValues "let-values" "(let-values (((name ...) expression) ...) body ...)",
    Letrec "letrec" "(letrec ((name expression) ...) body ...)",
    LetrecStar "letrec*" "(letrec* ((name expression) ...) body ...)",
    LetrecSyntax "letrec-syntax" "(letrec-syntax ((name (syntax-rules ...)) ...) body ...)",
    Or "or" "(or test ...)",
    Parameterize "parameterize" "(parameterize ((parameter expression) ...) body ...)",
    Quasiquote "quasiquote" "(quasiquote template)",
    Quote "quote" "(quote datum)",
    Set "set!" "(set! name expression)",
    SyntaxError "syntax-error" "(syntax-error \"message\" form ...)",
    SyntaxRules "syntax-rules" "(syntax-rules [ellipsis] (literal ...) ((_ pattern ...) template) ...)",
    Unless "unless" "(unless test expression ...)",
    When "when" "(when test expression ...)",

    DefineModule "guile:define-module" "(define-module (name ...) [#:use-module (name ...)] ...)",
    DefineR6rsRecordType "rnrs:define-record-type"
        "(define-record-type name clause ...) or (define-record-type (name constructor predicate) \
         clause ...), where a clause is (fields ...), (parent name), (protocol expression), \
         (sealed ...), (opaque ...) or (nongenerative ...)",
    DefineStructure "mit:define-structure"
        "(define-structure name field ...) or (define-structure (name option ...) field ...), \
         where an option is (constructor ...), (conc-name ...), (copier ...) or (predicate ...)",
    Library "rnrs:library" "(library (name ...) (export name ...) (import library ...) form ...)",
    UseModules "guile:use-modules"
        "(use-modules module ...), where a module is (name ...) or \
         ((name ...) [#:select (name ...)] [#:hide (name ...)] [#:prefix name])",

    Arrow "=>" "after the test of a `cond`, `case` or `guard` clause",
    Ellipsis "..." "after a pattern or a template of `syntax-rules`",
    Else "else" "in the last clause of `cond`, `case` or `guard`",
    Underscore "_" "in a pattern of `syntax-rules`",
    Unquote "unquote" "inside a quasiquote",
    UnquoteSplicing "unquote-splicing" "in a list or a vector inside a quasiquote",

    Apply "%apply" "(%apply procedure argument ... list)",
    Capture "%capture" "(%capture name body ...)",
    IfUses "%if-uses" "(%if-uses name consequent alternative)",
    Throw "%throw" "(%throw name expression)",
}

/// A use of a keyword.
pub struct Form {
    pub keyword: Keyword,
    pub span: Span,
    pub operands: Vec<Syntax>,
}

impl Form {
    pub fn malformed(&self) -> Error {
        self.keyword.malformed(self.span)
    }
}

impl Keyword {
    pub fn name(self) -> &'static str {
        unqualified(self.qualified_name())
    }

    pub fn malformed(self, span: Span) -> Error {
        Error::new(span, format!("malformed `{}`: expected {}", self.name(), self.shape()))
    }
}
