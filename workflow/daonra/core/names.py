"""Place names as people write them."""

import re


def display_name(name: str) -> str:
    """The census writes names in capitals, apart from such words as St. and No."""

    def word(found: re.Match[str]) -> str:
        titled = re.sub(r"(?<=\w['’])S$", "s", found[0].title()) if found[0].isupper() else found[0]
        return re.sub(r"^Mc(\w)", lambda rest: f"Mc{rest[1].upper()}", titled)

    return re.sub(r"\w+(?:['’]\w+)*", word, name)


def irish_name(name: str) -> str:
    """The same, with the article and the letters that grammar puts before a word in lower case."""
    name = re.sub(r"(?<= )(An|Na)(?= )", lambda article: article[0].lower(), display_name(name))
    prefixed = r"\b(Mb|Gc|Nd|Bhf|Ng|Bp|Dt|Ts|(?<=[Nn]a )H[aeiouáéíóú])"
    return re.sub(prefixed, lambda start: start[0][:-1].lower() + start[0][-1].upper(), name)
