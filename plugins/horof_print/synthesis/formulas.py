"""Formulas of school mathematics, physics and chemistry, drawn at random from a small grammar.

They needn't be true, only look so. ^ raises and _ lowers the next character or a «group», and the
bar of a root covers its ⟨group⟩. ▯ is the gap that a stacked fraction leaves, which is read apart.
"""

import re
import string
from random import Random

# $name is one of that rule's choices, and # is any digit. A choice that is repeated is commoner.
_RULES = {
    "algebra": """
        $sum $relation $side ; $sum = $side ; $sum = 0 ; $polynomial = 0 ; $polynomial ; $sum ;
        $term ; $term ; $x = $sum ; $x ; ($signed,$signed) ; ($signed, $signed) ; ($x, $x) ;
        f($x) = $sum ; f′($x) = $term ; y″ $plus y′ ; $signed $less $x $less $n ; $x = ±$root ;
        d$x/d$x ; ∫$term d$x ; ∫ ($plain) d$x ; ∂$x/∂$x ; Σ$x_$index ; $x → ∞ ; $x ∝ $term ;
        $x_1$x_2 $plus $x_$index ; ^«$index»C_$index ; log_«$index» $x ; $x = $root ; $root ;
        $trig $plus $trig ; $trig = $side ; $n$x $plus $n$x $plus $n = 0 ; $x! ; |$plain| ;
        $x = $stacked ; $stacked $plus $term ; $function^«-1» ▯ $plus $x ; ▯ = $side ; $stacked ;
        $term$stacked = $x ; $x = ▯ $operator ▯ = ; $side ; $plain ; $function($sum)
    """,
    "arithmetic": """
        $n^«$power» ; $n^# $times $n ; $decimal × 10^«$power» ; #×10^«$power» ; 10^«$power» ;
        $decimal $operator $decimal = $decimal ; ($n $operator $n) $operator $n ; $n^# = $n ;
        $decimal ± $decimal ; $n° ; $n°$n′ ; $n° $n′ $n″ ; $n′ × $n″ ; $decimal°C ; $n°F ; √⟨$n⟩ ;
        $n$root ; ($n)_# ; (1011)_2 ; $n : $n ; ~$n ; $n~$n ; ≈ $decimal ; $n $relation $n ;
        {$n $operator ($n $plus $n)} ; ∴ $n $times $n ; #·## ; $n^2 $plus $n^2 ; $decimal^#
    """,
    "geometry": """
        ∠$P$P$P = $n° ; ∠$P $plus ∠$P ; Δ$P$P$P ; Δ$P$P$P ≅ Δ$P$P$P ; $P$P ⊥ $P$P ; $P$P ∥ $P$P ;
        $P$P^2 = $P$P^2 + $P$P^2 ; ∴ $P$P = $P′$P′ ; ∵ $P$P $relation $P$P ; πr^2 ; 2πr$x ;
        $P ∪ $P ; ($P ∩ $P)′ ; $P ⊂ $P ; $P ⊆ $P ; $P ⊄ $P ; $P ⊕ $P ;
        $x ∈ $P ; $x ∉ $P ; $P ∩ $P = ∅ ;
        $P = {$n, $n, $x} ; {$x : $x ∈ $P} ; $P($x_1, $x_2) ; ⇒ $sum ; $term ⇔ $term ; ∴ $x = $n
    """,
    "physics": """
        $quantity = $product ; $quantity = $product $plus $product ; $quantity = $product/$product ;
        $quantity = $quantity(1 $plus $product) ; $quantity = $measure ; $measure ; $measure ;
        $decimal × 10^«$power» $unit ; $n $unit = $measure ; $unit ; [ML^«$power»T^«-#»] ;
        $quantity ; $quantity ∝ $product ; $quantity = √⟨$product⟩ ; $product $trig ; $greek ;
        $quantity = $quantity $plus $product$trig ; $quantity = $quantity$stacked ; ∇$letter ;
        $quantity =
    """,
    "chemistry": """
        $compound ; $compound ; ($compound) ; $species + $species ; $species $yields $species ;
        $species + $species $yields $species ; $yields $species + $species$escapes ; $ion ;
        $ion + $ion ; $element $yields $ion + #e^- ; $orbital $orbital $orbital ; $orbital ;
        $orbital$orbital ; _«$n»$element ; ^«$n»$element ; $element($n) ; $compound·#H_2O ;
        CH_3-CH_2-$group ; HC≡CH ; $compound(aq) ; $compound_«(g)» ; ΔH = $signed kJ
    """,
    "sum": """
        $term $plus $term ; $term $plus $term ; $term $plus $term $plus $n ; $term$bracket ;
        $bracket$bracket ; $term $operator $term ; -$term $plus $n ; $term/$bracket
    """,
    "polynomial": """
        x^2 $plus y^2 $plus $nx $plus $n ; $nx^# $plus $nx $plus $n ; $x^2 $plus $n$x$x $plus $x^2 ;
        ax^2 $plus b$x $plus c ; $nx $plus $ny $plus $n ; $x^3 $plus $x^3
    """,
    "term": """
        $x ; $n$x ; $n$x ; $n ; $x^2 ; $x^«$power» ; $n$x^# ; $x$x ; $x^#$x^# ; $x_«$index» ;
        $root ; $n$root ; $trig ; e^«$power» ; $bracket^«$power» ; $x_#^2 ; $n$greek ; $n/$n
    """,
    "stacked": """
        ▯ $operator ▯ ; ( ▯ ) ; ( ▯ )^«$power» ; ($n $plus ▯ ) ; (1 $plus ▯ )^«$power» ; { ▯ } ;
        $x( ▯ $plus $x) ; $function( ▯ ) ; [ ▯ ]
    """,
    "plain": "$x $plus $n ; $n$x $plus $x ; $x^2 $plus $x^2 ; # $plus $x^# ; $x^# $plus $n",
    "bracket": "($plain) ; ($plain) ; ($plain) ; ($plain) ; {$plain} ; [$plain]",
    "root": "√⟨#⟩ ; √⟨#⟩ ; √⟨$n⟩ ; √⟨$x⟩ ; √⟨$plain⟩ ; √⟨$plain⟩ ; √⟨#$x⟩ ; √# ; √$x ; √($plain)",
    "trig": """
        $function $angle ; $function$angle ; $function$angle ; $function^2$angle ;
        $function^«-1»$x ; $function($plain) ; $function^#$angle
    """,
    "function": "sin ; sin ; cos ; cos ; tan ; cot ; sec ; cosec ; log ; ln ; ln",
    "angle": "x ; x ; θ ; θ ; $greek ; #$x ; $P ; ##°",
    "side": "$term ; $term ; $signed ; $sum",
    "power": """
        2 ; 2 ; 3 ; # ; # ; ## ; ## ; -1 ; -# ; -# ; -## ; $x ; n ; x ; #$x ; $x+# ; n-# ; 1/# ;
        -$x ; $function$x ; #($x+#)
    """,
    "index": "1 ; 2 ; 0 ; # ; ## ; n ; i ; r ; $x ; $small ; $P ; n+1",
    "x": "x ; x ; x ; x ; y ; y ; y ; a ; a ; b ; c ; n ; z ; $small ; $small ; $P ; $greek",
    "n": "# ; # ; # ; # ; ## ; ## ; 1 ; 2 ; ###",
    "signed": "$n ; $n ; -$n ; ±$n",
    "decimal": "$n ; #.# ; #.## ; ##.## ; 0.### ; #.### ; ###.# ; ####",
    "plus": "+ ; + ; + ; + ; + ; + ; - ; - ; - ; - ; - ; ±",
    "times": "× ; × ; × ; × ; ÷ ; ÷ ; ·",
    "operator": "$plus ; $times ; $times ; ± ; ∓",
    "less": "< ; ≤",
    "relation": "= ; < ; > ; ≤ ; ≥ ; ≥ ; ≠ ; ≠ ; ≈ ; ≡ ; = ; = ; ≪ ; ≫",
    "quantity": """
        $small ; $P ; $greek ; $greek ; $letter_«$index» ; $letter_«$index» ; $letter_$letter ;
        $letter_«$small$small$small» ; Δ$letter ; $letter′
    """,
    "letter": "$small ; $small ; $P ; $greek",
    "product": "$quantity ; $quantity$quantity ; $letter^2 ; $letter$letter^# ; #π$letter",
    "measure": "$decimal $unit ; $decimal $unit ; $decimal$unit",
    "unit": """
        m ; cm ; km ; mm ; kg ; g ; s ; N ; J ; W ; V ; K ; Hz ; Pa ; eV ; mol ; mL ; Ω ; kΩ ; Å ;
        μF ; μm ; °C ; m^2 ; cm^3 ; m/s ; m/s^2 ; ms^«-1» ; ms^«-2» ; kgm^«-3» ; Nm^2kg^«-2» ;
        mol^«-1» ; JK^«-1» ; Nm^«-#»
    """,
    "species": "$compound ; $compound ; #$compound",
    "compound": """
        $atoms$atoms ; $element_#$atoms ; $atoms$group ; $atoms$group ; $element($group)_# ;
        $element_2 ; C_#H_«$n»$atoms ; H_2O ; H$group ; $element$group
    """,
    "atoms": "$element ; $element_2 ; $element_3 ; $element_#",
    "element": """
        H ; H ; O ; O ; C ; C ; N ; S ; P ; K ; F ; I ; Na ; Cl ; Cl ; Ca ; Mg ; Al ; Fe ; Cu ; Zn ;
        Ag ; Pb ; Mn ; Br ; Si ; Li ; Cr ; Ba ; He ; Hg ; Sn ; Ni
    """,
    "group": "OH ; SO_4 ; NO_3 ; CO_3 ; PO_4 ; Cl ; Cl_# ; O_2 ; O_# ; COOH ; NH_# ; H_#",
    "ion": "$element^+ ; $element^- ; $element^«#+» ; $element^«++» ; $group^- ; $group^«2-»",
    "orbital": "#s^2 ; #s^1 ; #p^6 ; #p^# ; #d^«10» ; #d^# ; #f^«14»",
    "yields": "→ ; → ; → ; = ; ⇌ ; ⇌ ; ↔ ; ←",
    "escapes": "↑ ; ↓",
}
_CHOICES = {name: [each.strip() for each in rule.split(";")] for name, rule in _RULES.items()}
_CHOICES |= {
    "small": list(string.ascii_lowercase),
    "P": list(string.ascii_uppercase + "ABCDPQR"),
    "greek": list("αβγδεζηθλμνξπρστφχψωΓΔΛΠΣΦΨΩ" + "αβγθλμρφω" * 2),
}
_NAME = re.compile(rf"\$({'|'.join(sorted(_CHOICES, key=len, reverse=True))})")
_OPERATORS = "[-+±∓×÷·]", "[=<>≤≥≠≈≡→⇌]"  # those of each kind are spaced alike

SUBJECTS = {"algebra": 8, "arithmetic": 4, "geometry": 2.5, "physics": 4.5, "chemistry": 4}
LONGEST = 30  # characters


def formula(own_digits: str, random: Random) -> str:
    """Sums are often in the script's own digits, and other formulas seldom."""
    [subject] = random.choices(list(SUBJECTS), list(SUBJECTS.values()))
    while len(text := _expanded(subject, random)) > LONGEST:
        pass
    text = re.sub("#", lambda _: random.choice(string.digits), text)
    tight = random.random()
    for operators, share in zip(_OPERATORS, (0.45, 0.3), strict=True):
        text = re.sub(f" ({operators}) ", r"\1", text) if tight < share else text
    if len(own_digits) == 10 and random.random() < (0.55 if subject == "arithmetic" else 0.05):
        return text.translate(str.maketrans(string.digits, own_digits))
    return text


def _expanded(name: str, random: Random) -> str:
    return _NAME.sub(lambda found: _expanded(found[1], random), random.choice(_CHOICES[name]))
