//! `#[derive(Trace)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Result, parse_quote};

use crate::input::{Field, has_flag, library, variants};

pub fn derive(input: &DeriveInput) -> Result<TokenStream> {
    let library = library()?;
    let mut generics = input.generics.clone();
    let bounds = &mut generics.make_where_clause().predicates;
    let (mut proxies, mut arms) = (Vec::new(), Vec::new());
    for variant in variants(input)? {
        let mut calls = Vec::new();
        for field in &variant.fields {
            if has_flag(field.attributes, "trace", "skip")? {
                continue;
            }
            let Field { ty, ours, .. } = field;
            if field.is_recursive(&input.ident) {
                // A bound on this field's type would need itself for its proof.
                for parameter in input.generics.type_params().map(|parameter| &parameter.ident) {
                    bounds.push(parse_quote!(#parameter: #library::Trace));
                }
            } else if field.is_generic(&input.generics) {
                bounds.push(parse_quote!(#ty: #library::Trace));
            }
            let trace = field.item("__trace");
            calls.push(quote!(#trace(#ours, __tracer);));
            proxies.push(proxy(field, &library));
        }
        let pattern = variant.pattern(|field| &field.ours);
        arms.push(quote!(#pattern => { #(#calls)* }));
    }
    let name = &input.ident;
    let (parameters, arguments, bounds) = generics.split_for_impl();
    // A reference to an enum with no variants is not known to be empty.
    let subject = if arms.is_empty() { quote!(*self) } else { quote!(self) };
    Ok(quote! {
        const _: () = {
            #(#proxies)*

            #[automatically_derived]
            impl #parameters #library::Trace for #name #arguments #bounds {
                #[inline]
                fn trace(&self, __tracer: &mut #library::__macro::Tracer) {
                    match #subject { #(#arms)* }
                }
            }
        };
    })
}

fn proxy(field: &Field, library: &TokenStream) -> TokenStream {
    let proxy = &field.proxy;
    let message = format!("{} cannot be traced", field.description);
    quote! {
        #[diagnostic::on_unimplemented(
            message = #message,
            label = "`{Self}` does not implement `Trace`",
            note = "derive `Trace` for it, or write `#[trace(skip)]` if it holds no address or closure"
        )]
        trait #proxy {
            fn __trace(&self, tracer: &mut #library::__macro::Tracer);
        }

        #[diagnostic::do_not_recommend]
        impl<T: #library::Trace + ?Sized> #proxy for T {
            #[inline(always)]
            fn __trace(&self, tracer: &mut #library::__macro::Tracer) {
                #library::Trace::trace(self, tracer);
            }
        }
    }
}
