//! What both derives need to know of a type, and of the crate that it is in.

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::meta::ParseNestedMeta;
use syn::{Attribute, Data, DeriveInput, Error, Fields, Generics, Member, Result, Type};

/// The path of `aam-domains`, through whichever of the library's crates the user's depends on.
pub fn library() -> Result<TokenStream> {
    let packages = [
        ("aam-domains", quote!()),
        ("aam-analyses", quote!(::domain)),
        ("monadic-aam", quote!(::domain)),
    ];
    for (package, module) in packages {
        let name = match crate_name(package) {
            Ok(FoundCrate::Name(name)) => name,
            Ok(FoundCrate::Itself) => package.replace('-', "_"),
            Err(_) => continue,
        };
        let name = Ident::new(&name, Span::call_site());
        return Ok(quote!(::#name #module));
    }
    let message = "this derive needs `aam-analyses` or `monadic-aam` in `Cargo.toml`";
    Err(Error::new(Span::call_site(), message))
}

/// A variant of an enum, or the whole of a struct.
pub struct Variant<'a> {
    pub name: &'a Ident,
    /// `Self`, or `Self::Name`.
    pub path: TokenStream,
    /// A struct's attributes are not repeated here.
    pub attributes: &'a [Attribute],
    pub fields: Vec<Field<'a>>,
}

pub struct Field<'a> {
    pub member: Member,
    pub ty: &'a Type,
    pub attributes: &'a [Attribute],
    /// How an error names it.
    pub description: String,
    /// A trait of this field's own, through which every call on it goes. So a field of a wrong type
    /// gives the same error at each call, in words that name it, and the compiler shows that once.
    pub proxy: Ident,
    /// The names that patterns give it, in `self` and in the other value.
    pub ours: Ident,
    pub theirs: Ident,
}

impl Variant<'_> {
    /// A pattern that binds each field to the given name.
    pub fn pattern(&self, name: for<'f> fn(&'f Field) -> &'f Ident) -> TokenStream {
        let path = &self.path;
        let members = self.fields.iter().map(|field| &field.member);
        let names = self.fields.iter().map(name);
        quote!(#path { #(#members: #names),* })
    }
}

impl Field<'_> {
    /// The path of an item of its proxy.
    pub fn item(&self, name: &str) -> TokenStream {
        let Field { ty, proxy, .. } = self;
        let name = Ident::new(name, Span::call_site());
        quote!(<#ty as #proxy>::#name)
    }

    pub fn is_generic(&self, generics: &Generics) -> bool {
        let types = generics.type_params().map(|parameter| &parameter.ident);
        let constants = generics.const_params().map(|parameter| &parameter.ident);
        types.chain(constants).any(|name| mentions(self.ty.to_token_stream(), &name.to_string()))
    }

    pub fn is_recursive(&self, owner: &Ident) -> bool {
        [&owner.to_string(), "Self"].iter().any(|name| mentions(self.ty.to_token_stream(), name))
    }
}

fn mentions(tokens: TokenStream, name: &str) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(word) => word == name,
        TokenTree::Group(group) => mentions(group.stream(), name),
        TokenTree::Punct(_) | TokenTree::Literal(_) => false,
    })
}

pub fn variants(input: &DeriveInput) -> Result<Vec<Variant<'_>>> {
    let owner = &input.ident;
    match &input.data {
        Data::Struct(data) => {
            let fields = fields(&data.fields, &owner.to_string(), 0);
            Ok(vec![Variant { name: owner, path: quote!(Self), attributes: &[], fields }])
        }
        Data::Enum(data) => {
            let variants = data.variants.iter().enumerate().map(|(index, variant)| {
                let name = &variant.ident;
                let fields = fields(&variant.fields, &format!("{owner}::{name}"), index);
                Variant { name, path: quote!(Self::#name), attributes: &variant.attrs, fields }
            });
            Ok(variants.collect())
        }
        Data::Union(_) => Err(Error::new(owner.span(), "this derive needs a struct or an enum")),
    }
}

fn fields<'a>(fields: &'a Fields, owner: &str, variant: usize) -> Vec<Field<'a>> {
    let numbered = fields.iter().zip(fields.members()).enumerate();
    Vec::from_iter(numbered.map(|(index, (field, member))| Field {
        description: format!("the field `{}` of `{owner}`", member.to_token_stream()),
        member,
        ty: &field.ty,
        attributes: &field.attrs,
        proxy: format_ident!("__Variant{variant}Field{index}"),
        ours: format_ident!("__ours{index}"),
        theirs: format_ident!("__theirs{index}"),
    }))
}

/// Visits each option in the attributes of this name, as `a` and `b` in `#[name(a, b)]`.
pub fn options(
    attributes: &[Attribute],
    name: &str,
    mut visit: impl FnMut(ParseNestedMeta) -> Result<()>,
) -> Result<()> {
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident(name)) {
        attribute.parse_nested_meta(&mut visit)?;
    }
    Ok(())
}

/// Whether the attributes have `#[name(flag)]`. Any other option is an error.
pub fn has_flag(attributes: &[Attribute], name: &str, flag: &str) -> Result<bool> {
    let mut is_there = false;
    options(attributes, name, |option| {
        if !option.path.is_ident(flag) {
            return Err(option.error(format!("only `#[{name}({flag})]` can stand here")));
        }
        is_there = true;
        Ok(())
    })?;
    Ok(is_there)
}
