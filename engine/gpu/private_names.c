#include "gpu/private_names.h"

#include <ctype.h>
#include <string.h>

/* A word, a number or one other character. */
typedef struct {
    const char *text;
    size_t length;
    bool in_directive;
} Token;

typedef ARRAY(Token) Tokens;

static bool is_word_part(char c) { return isalnum((unsigned char)c) || c == '_'; }
static bool is_word(Token token) { return is_word_part(*token.text) && !isdigit((unsigned char)*token.text); }
static bool is_one_of(Token token, const char *characters) { return *token.text && strchr(characters, *token.text); }
static bool is(Token token, const char *word) {
    return token.length == strlen(word) && memcmp(token.text, word, token.length) == 0;
}

/* The list starts and ends with an empty token, so that every other has two neighbours. */
static bool split(const char *at, Tokens *tokens, Error *error) {
    const Token empty = {.text = ""};
    bool ok = ARRAY_PUSH(*tokens, empty, error), in_directive = false;
    while (ok && *at) {
        Token token = {at, 1, in_directive = *at == '#' || (in_directive && *at != '\n')};
        if (at[0] == '/' && at[1] == '/') {
            token.length = strcspn(at, "\n");
        } else if (at[0] == '/' && at[1] == '*') {
            const char *end = strstr(at + 2, "*/");
            token.length = end ? (size_t)(end + 2 - at) : strlen(at);
        } else if (!isspace((unsigned char)*at)) {
            while (is_word_part(*at) && is_word_part(at[token.length])) token.length++;
            ok = ARRAY_PUSH(*tokens, token, error);
        }
        at += token.length;
    }
    return ok && ARRAY_PUSH(*tokens, empty, error);
}

/* Whether a word stands where a declaration has its name: after a type or a comma, and before no other word. */
static bool is_declarator(const Token *token) {
    bool after_precision = is(token[-1], "highp") || is(token[-1], "mediump") || is(token[-1], "lowp");
    return !token[-1].in_directive && !after_precision && (is_word(token[-1]) || is_one_of(token[-1], ",]}")) &&
           is_one_of(token[1], "(;=,{[") && !is(token[-1], "const") && !is(token[-1], "uniform") &&
           !(is_one_of(token[-1], "}") && is_one_of(token[1], "(["));
}

static bool find_declared(const Tokens *tokens, Tokens *names, Error *error) {
    int depth = 0;
    for (size_t i = 1; i + 1 < tokens->count; i++) {
        const Token *token = &tokens->items[i];
        if (!token->in_directive) depth += is_one_of(*token, "({[") - is_one_of(*token, ")}]");
        bool declares = token->in_directive ? is(token[-1], "define") : depth == 0 && is_declarator(token);
        if (declares && is_word(*token) && !ARRAY_PUSH(*names, *token, error)) return false;
    }
    return true;
}

static bool is_among(Token token, const Tokens *names) {
    for (size_t i = 0; i < names->count; i++)
        if (names->items[i].length == token.length && memcmp(names->items[i].text, token.text, token.length) == 0)
            return true;
    return false;
}

bool private_names_prefix(Bytes *text, size_t start, const char *prefix, Error *error) {
    Tokens tokens = {0}, names = {0};
    Bytes result = {0};
    const char *copied = text->items;
    bool ok = split(text->items + start, &tokens, error) && find_declared(&tokens, &names, error), in_struct = false;
    for (size_t i = 1; ok && i + 1 < tokens.count; i++) {
        const Token *token = &tokens.items[i];
        in_struct = is(token[-1], "struct") || (in_struct && !is(*token, "}"));
        /* Swizzles and the members of structs have name spaces of their own. */
        bool is_member = is(token[-1], ".") || (in_struct && !is(token[-1], "struct") && is_declarator(token));
        if (is_member || !is_among(*token, &names)) continue;
        ok = bytes_append(&result, copied, (size_t)(token->text - copied), error) &&
             bytes_append(&result, prefix, strlen(prefix), error);
        copied = token->text;
    }
    ok = ok && bytes_append(&result, copied, strlen(copied), error);
    free(tokens.items);
    free(names.items);
    free(ok ? text->items : result.items);
    if (ok) *text = result;
    return ok;
}
