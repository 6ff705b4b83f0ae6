"""The audit page's own words."""

from rusmarc.messages import Message

TITLE = Message("Audit of name fields", "Проверка полей ответственности")
WORDS = {
    "skip": Message("Skip to the findings", "Перейти к замечаниям"),
    "records": Message("Records", "Записи"),
    "sound": Message("of records are sound", "записей без ошибок и предупреждений"),
    "checked": Message("Records checked: {count}", "Проверено записей: {count}"),
    "records.clean": Message("No findings", "Без замечаний"),
    "records.notice": Message("Notices only", "Только с замечаниями к сведению"),
    "records.warning": Message("With warnings", "С предупреждениями"),
    "records.error": Message("With errors", "С ошибками"),
    "findings": Message("Findings", "Замечания"),
    "mended": Message("of findings are mended safely", "замечаний исправляются автоматически"),
    "found": Message("Findings in all: {count}", "Всего замечаний: {count}"),
    "known": Message(
        "Findings known from the baseline, and left out of this page and its figures: {count}.",
        "Замечаний, известных по предыдущей проверке и не учтенных на этой странице: {count}.",
    ),
    "nothing": Message("Nothing was found.", "Замечаний нет."),
    "fix.safe": Message("Safe fix", "Исправляется автоматически"),
    "fix.unsafe": Message("Fix needs a look", "Исправляется с проверкой"),
    "fix.none": Message("No automatic fix", "Исправляется вручную"),
    "chart": Message("By rule", "По правилам"),
    "all_rules": Message("Further rules: {count}", "Других правил: {count}"),
    "once": Message(
        "{code} is counted once a file, here and in the totals, however many records have the "
        "fault. To count them all, audit with --select {code}.",
        "Замечание {code} учтено один раз на файл, независимо от числа записей. Чтобы увидеть все "
        "такие записи, запустите проверку с параметром --select {code}.",
    ),
    "rules": Message("What the rules mean", "Пояснения к правилам"),
    "left_out": Message(
        "The totals and the chart count all {total} findings, but the list holds {listed}: the "
        "first {most} of each rule. Left out: {rules}. For the rest, choose rules with --select, "
        "or write the report as XLSX, CSV or JSON Lines.",
        "В итогах и на диаграмме учтены все замечания ({total}), но в списке их {listed}: не "
        "больше {most} первых по каждому правилу. Не вошли: {rules}. Чтобы увидеть остальные, "
        "выберите правила параметром --select или запишите отчет в XLSX, CSV или JSON Lines.",
    ),
    "no_script": Message(
        "The list needs JavaScript. Save this file and open it in a browser.",
        "Для списка нужен JavaScript. Сохраните файл и откройте его в браузере.",
    ),
    "search": Message("Search", "Поиск"),
    "search_hint": Message("name, title or record id", "имя, заглавие или номер"),
    "code": Message("Rule", "Правило"),
    "severity": Message("Severity", "Важность"),
    "tag": Message("Tag", "Метка"),
    "fix": Message("Fix", "Исправление"),
    "any": Message("All", "Все"),
    "reset": Message("Reset", "Сбросить"),
    "previous": Message("← Previous", "← Назад"),
    "next": Message("Next →", "Вперед →"),
    "page": Message("Page", "Страница"),
    "of": Message("of {count}", "из {count}"),
    "showing": Message("{first}–{last} of {count}", "{first}–{last} из {count}"),
    "no_match": Message("No finding fits these filters.", "Замечаний по этим условиям не найдено."),
    "loading": Message("Loading the rest…", "Загрузка остальных замечаний…"),
    "old_browser": Message(
        "This browser can show only the first {count} findings. Open the page in a newer one.",
        "Этот браузер может показать только первые замечания ({count}). Откройте страницу в более "
        "новом браузере.",
    ),
    "printed": Message(
        "Printed: {listed} findings of {count}, from the page at hand onwards.",
        "Напечатано замечаний: {listed} из {count}, начиная с открытой страницы.",
    ),
    "record": Message("Record {number}", "Запись {number}"),
    "now": Message("Now", "Сейчас"),
    "proposed": Message("Proposed", "Предлагается"),
    "in_record": Message("In the record", "В записи"),
    "added": Message("New field", "Новое поле"),
    "removed": Message("the field is removed", "поле удаляется"),
    "why": Message("About this rule", "Об этом правиле"),
    "Latin": Message("lat", "лат"),
    "Cyrillic": Message("cyr", "кир"),
}
