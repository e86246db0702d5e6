"""Words that tell what a sentence does with the formula in it."""

import re

_WORDS = {
    "defines": r"let|letting|defin\w+|denot\w+|write|writing|set|put|call\w*|name|introduc\w+|where|with"
    r"|sea|sia|soit|sei|seja|pose|posto|poniamo|donde|dove|wobei|où|onde|пусть|обознач\w+|где",
    "supposes": r"if|when|whenever|for|at|with|setting|putting|taking|case|substitut\w+|plug\w*"
    r"|si|se|cuando|quando|para|per|pour|caso?|wenn|falls|für|если|при",
    "stipulates": r"let|suppose|assum\w+|consider|now|take|fix|sea|sia|soit|sei|seja|supong\w+|suppos\w+|пусть",
    "concludes": r"so|hence|thus|therefore|then|giv\w+|get|have|obtain\w*|yield\w*|is|are|find"
    r"|quindi|donc|also|luego|entonces|logo|тогда|отсюда",
    "requires": r"need\w*|want\w*|requir\w+|target|must|should|solve|such that|ensure\w*|at most|at least|keep|goal"
    r"|roots?|equat(?:e|ing)|only if|iff|unless|whether|impos\w+|[oó]ptim\w+|minimi[sz]\w+|maximi[sz]\w+"
    r"|break[- ]even|how (?:many|large|fast)|vogliamo|queremos|se desea|on veut|soll|требу\w+",
    "approximates": r"(?:to|rightarrow) ?(?:\\infty|∞)|tends?|in the limit|limiting case|(?:heavy|light)[- ]traffic"
    r"|gg|ll|very (?:large|small)|grows without",
    "changes": r"doubl\w+|halv\w+|tripl\w+|twice as|(?:in|de)creas\w+ (?:by|to)|rais\w+|ris(?:es?|ing)|reduc\w+ by"
    r"|instead|another|a second|third|extra|additional|add(?:s|ing|ed)? (?:an?|one)|faster|slower|new|option"
    r"|if|would|si|se|wenn|falls|если|alternativ[ea]|scenario|pool\w*|separate|raddopp\w+|duplic\w+|dobr\w+|verdopp\w+|aument\w+|augment\w+"
    r"|aggiung\w+|añad\w+|agreg\w+|adicion\w+|ajout\w+|zusätzl\w+|op[cz]i[oó]ne?|opção|увелич\w+|добав\w+"
    r"|plutôt|invece|en vez|stattdessen|(?:deux|trois|quatr)ième|ter[cz]\w{1,4}|[cq]uart[oa]|(?:zwei|drit|vier)te\w?",
    "restricts": r"for|if|when|whenever|while|as long as|below|above|beyond|up to|until|fewer|(?:less|more) than"
    r"|at least|at most|all|once|case|states?|otherwise|busy|idle|per|para|pour|für|si|se|wenn|quando|cuando",
    "conditions": r"given that|condition(?:al|ed|ing)|(?:who|that) (?:do |must |have to |actually )?wait|finds?|sees?"
    r"|delayed customers?",
    "recalls": r"original\w*|back|before|was|were|from|compar\w+|instead of|previous\w*"
    r"|earlier|against|versus|old|first",
    "denies": r"tempt\w+|mistake\w*|incorrect\w*|wrong(?:ly)?|is false|not true|cannot be|naive\w*|fallacy"
    r"|sbagliat\w|errat\w|err[oó]ne\w+|errad\w|fals[oa]|falsch|faux|неверн\w+|ошиб\w+",
    "bounds": r"room for|waiting (?:chairs|places|spaces|seats)|turned away|(?:is|are) lost|holds? (?:only|at most)",
    "unbounds": r"unlimited|unbounded|infinit\w*|no limit|sin l[ií]mite|sem limite|i(?:l|ll)imit\w+|unbegrenzt\w*"
    r"|unendlich\w*|неогранич\w+",
    "erlang": r"erlang-\$?k",
    "exponential": r"e[xs]ponen\w+|экспонен\w+|показательн\w+",
    "deterministic": r"determin[ií]s\w+|[ck]on?stant\w{0,2}|fixed|takes exactly",
    "example": r"example|exercise|problem|question|task|ejemplo|ejercicio|esempio|esercizio|exemp\w+|exerc\w+"
    r"|aufgabe|beispiel|bsp|e[sxj](?=\.? ?\d|\.:)|exo|ex|zadanie|[eE]?sc[eé]nario|problema|пример|задача",
}
# Chinese, Japanese and Korean put no boundary around a word.
_UNSPACED = {
    "defines": "令|记|定义|定義|其中|정의",
    "supposes": "当|若|如果|もし|만약",
    "stipulates": "假设|假定|设",
    "concludes": "则|所以|因此|得|よって|したがって|따라서",
    "requires": "要求|为使|最优|最適|최적",
    "changes": "若|如果|もし|만약|增加|提高|改为|加倍|方案|増や|늘리|추가",
    "unbounds": "无限|無限|무한",
    "denies": "错|錯|間違|誤り|틀[렸린]",
    "exponential": "指数|지수",
    "deterministic": "定长|常数|一定",
    "example": "例|习题|練習|演習|예제|예시|문제",
}
CUES = {
    cue: re.compile(rf"\b(?:{words})\b|{_UNSPACED.get(cue, '(?!)')}", re.IGNORECASE) for cue, words in _WORDS.items()
}
