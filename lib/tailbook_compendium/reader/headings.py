"""What the heading of a column says about it."""

import re

DATE = re.compile(r"date|datum|fecha|^data$|^day$|time|^dt|^month$|^period$|日期|时间|日付|날짜|일자|дата")
_ADJUSTED = "adj(usted)?(close|closeprice|price)|closeadj(usted)?"
_CLOSE = (
    "(trade)?close(last|price)?|closingprice|last(price)?|pxlast|schluss(kurs)?|zuletzt|dernier|clôture|cierre"
    "|último|zamkni[eę]cie|收[盘盤][价價]?|終値|종가"
)
_PRICE = "price|prices|nav|kurs|preis|prix|precio|settle|level"
_RETURN = "(daily|log|simple|excess|gross|cum|cumulative)?(returns?|ret|rendite)(pct|percent|bps?)?"
_PNL = "(daily|net|cum|cumulative)?(pnl|pl|pandl|profit(and)?(loss)?)(usd|eur|gbp|chf|jpy)?"
# When a file has several columns, the first of these that names exactly one is read.
PREFERRED = [_ADJUSTED, _CLOSE, _PRICE, _RETURN, "mktrf", _PNL]
_GENERIC = re.compile(
    "|".join([_ADJUSTED, _CLOSE, _PRICE, _RETURN, _PNL, r"values?|prc|retx|loss(es)?|change|(column)?\d?"])
)
NOT_A_SERIES = re.compile(r"vol|volume|openint|index|id|no|row|dividends|stocksplits|per|time")
# Headings of a column that tells securities apart: with names, the most readable first, and with numbers.
SECURITY_NAMES = (
    "ticker",
    "symbol",
    "tic",
    "ric",
    "tscode",
    "security",
    "instrument",
    "stock",
    "asset",
    "name",
)
SECURITY_CODES = ("permno", "gvkey", "isin", "cusip", "sedol", "secid", "stkcd", "code", "id")
CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺]|USD|EUR|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CNY|HKD|SGD|INR|KRW|BRL|MXN|ZAR"
    r"|kr\.?|zł)"
)
_MONEY = re.compile(
    rf"(?<![a-z])({CURRENCY}|dollars)(?:[ _]?(k|mn?|bn|'?000s?|thousands?|millions?|billions?))?(?![a-z])",
    re.I,
)
_CURRENCY_NAMES = {
    "$": "dollars",
    "DOLLARS": "dollars",
    "US$": "USD",
    "€": "EUR",
    "£": "GBP",
    "₹": "INR",
    "₩": "KRW",
}
UNNAMED_CURRENCY = "currency units"


def key(name: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def plain(name: str) -> str:
    """The key of a name, without a unit in brackets or a vendor's numbering."""
    return key(re.sub(r"[(\[].*[)\]]|^\d+\. ", "", name))


def words(name: str) -> str:
    """A name as words in lower case: 'cumRet_pct' is 'cum ret pct'."""
    return re.sub(r"_|(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name).casefold()


def is_generic(name: str) -> bool:
    """Whether a heading says what a column holds, and not of which asset."""
    return bool(_GENERIC.fullmatch(plain(name)))


def says_prices(name: str) -> bool:
    """Whether a heading calls its column prices."""
    other = re.search("return|change|%", name.casefold()) or says_pnl(name)
    return bool(re.search(f"close|{_PRICE}|^prc$", key(name))) and not other


def says_returns(name: str) -> bool:
    """Whether a heading calls its column returns."""
    return bool(re.search(r"return(?!.*index)|\bretx?\b|rendite|change|%|^(mkt-rf|rf)$", words(name)))


def says_pnl(name: str) -> bool:
    """Whether a heading calls its column profit and loss."""
    return bool(re.search(r"pnl|\bp ?(&|/|and) ?l\b|\b(pl|profits?|gains?|loss(es)?)\b", words(name)))


def says_losses(name: str) -> bool:
    """Whether a heading says that a loss is positive."""
    return bool(re.search(r"\bloss(es)?\b", words(name))) and not re.search("profit|gain", words(name))


def says_cumulative(name: str) -> bool:
    """Whether a heading calls its column a running total."""
    pattern = r"\bcum(ul\w*|ret\w*|pnl|sum|prod)?\b(?!.div)|accumul|kumul|since inception"
    return bool(re.search(pattern, words(name)))


def currency_in(text: str) -> str | None:
    """The currency that a heading or a cell names, with any scale: 'USD', 'EUR m'."""
    if not (found := _MONEY.search(text)):
        return None
    name = _CURRENCY_NAMES.get(found[1].upper(), found[1].upper())
    return f"{name} {found[2]}" if found[2] else name
