"""What reports call their columns and the fixed words in them."""

from rusmarc.messages import Language, Message

SEVERITY_WORDS = {
    "error": Message("error", "ошибка"),
    "warning": Message("warning", "предупреждение"),
    "notice": Message("notice", "к сведению"),
}
TITLES = {
    "headings": Message("Headings", "Заголовки"),
    "cards": Message("Cards", "Карточки"),
    "audit": Message("Findings", "Замечания"),
    "review": Message("Proposals", "Предложения"),
    "changes": Message("Changes", "Изменения"),
    "names": Message("Name index", "Указатель имен"),
    "parse": Message("Fields", "Поля"),
    "rules": Message("Rules", "Правила"),
}
# In English a column is headed by its key. Review sheets come back under these headers, so
# one that a review sheet has must never change.
RUSSIAN_HEADERS = {
    "file": "Файл",
    "record": "Запись",
    "id": "Идентификатор",
    "tag": "Метка",
    "host": "Поле связи",
    "title": "Заглавие",
    "kind": "Вид",
    "level": "Ответственность",
    "heading": "Заголовок",
    "added": "Дополнительные точки доступа",
    "roles": "Коды отношения",
    "authority_id": "Авторитетная запись",
    "code": "Код",
    "name": "Правило",
    "severity": "Важность",
    "message": "Замечание",
    "clause": "Основание",
    "field": "Поле",
    "fix": "Исправление",
    "fixed": "Предлагаемое поле",
    "stored": "Поле в ИРБИС",
    "stored_fixed": "Новое поле в ИРБИС",
    "before": "Было",
    "after": "Стало",
    "text": "Текст",
    "fault": "Ошибка",
    "explanation": "Пояснение",
    "bad": "Пример ошибки",
    "good": "Верный вариант",
    "cluster": "Группа",
    "preferred": "Основная форма",
    "count": "Количество",
    "reason": "Причина",
    "preferred_field": "Поле основной формы",
    "group": "Вид исправления",
    "fixed_heading": "Новый заголовок",
    "codes": "Коды правил",
    "later_forms": "Поле после других исправлений",
    "decision": "Решение",
    "sheet_version": "Версия таблицы",
}
RUSSIAN_VALUES = {
    "severity": {key: word.ru for key, word in SEVERITY_WORDS.items()},
    "fix": {
        "safe": "автоматически",
        "unsafe": "с проверкой",
        "approved": "принято",
        "typed": "вписано вручную",
    },
    "kind": {
        "person": "лицо",
        "body": "организация",
        "family": "род",
        "trademark": "торговая марка",
        "name": "имя",
        "legal-title": "правовой или религиозный документ",
        "uniform-title": "унифицированное заглавие",
        "designation": "обозначение документа",
        "place": "географическое название",
    },
    "level": {
        "primary": "первичная",
        "alternative": "альтернативная",
        "secondary": "вторичная",
        "provenance": "бытование экземпляра",
        "variant": "вариант имени",
        "subject": "предмет",
    },
}


def header(key: str, language: Language) -> str:
    return RUSSIAN_HEADERS.get(key, key) if language == "ru" else key


def value_words(key: str, language: Language) -> dict[str, str]:
    """The column's fixed values in this language; nothing where they stand as they are."""
    return RUSSIAN_VALUES.get(key, {}) if language == "ru" else {}
