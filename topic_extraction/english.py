"""The English words that say little of a paper's subject, whatever its field."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# With digits, these are amounts, and no part of a term.
NUMBERS = _words("""
    eight eighteen eighty eleven fifteen fifty five forty four fourteen hundred nine nineteen ninety
    one seven seventeen seventy six sixteen sixty ten thirteen thirty three twelve twenty two
""")
UNITS = _words("""
    cm dl ghz hr hrs hz kcal kg khz km m2 mcg mg mhz microg min ml mm mmhg mmol mol msec nd ng nm
    nmol pg rd sec th ug yr yrs
""")

# Stop words to spaCy, but parts of terms: "side channel", "first order logic", "back propagation".
TERM_STOP_WORDS = _words("""
    back bottom call empty first five four front full move name next one part serious side six
    third three top two
""")

STOP_WORD_ACRONYMS = _words("IT US WHO")

# Where a word could be a noun or a verb, these are taken for the verb in doubtful places. Their
# participles, as in "the proposed method", are no part of a term.
VERBS = _words("""
    accompany account achieve add address adopt advance affect aim allow analyse analyze appear
    apply argue arise assess assume attempt avoid base begin believe bring build calculate call
    capture carry cause characterise characterize choose collect combine come compare concern
    conclude conduct confirm consider consist construct contain continue contribute cover create
    deal decrease define deliver demonstrate depend derive describe desire detail determine develop
    discover discuss document eliminate emerge employ enable enhance ensure establish estimate
    evaluate examine exhibit exist expect explain exploit explore extend face facilitate fail find
    focus follow formulate generate give grow help highlight identify illustrate implement imply
    improve include incorporate increase indicate integrate introduce investigate involve know lack
    leverage limit look maintain make maximize meet minimize mitigate need observe obtain occur
    offer outline outperform overcome perform play pose possess predict present produce propose
    prove provide raise range reach receive reduce relate rely remain report represent require
    result reveal satisfy say see seek select serve show solve study suffer suggest summarize
    surpass tackle take tell tend think try underlie use utilize validate vary verify want yield
""")

# Praise and a paper's own bookkeeping. No new term holds one, though a graph's name may.
FILLERS = _words("""
    able accurate additional adequate al appropriate arbitrary article associated author available
    best better billion broad broader capable certain challenging clear common comparable
    comparative competitive comprehensive considerable consistent conventional corresponding crucial
    current despite different difficult distinct diverse easy effective eg enormous entire essential
    et etc example excellent exciting explicit extensive fewer final fundamental future good great
    greater higher highest huge ie important impressive inherent innovative instead interesting
    intricate key larger largest latest like little lower lowest main major million modest mr mrs ms
    multiple necessary new notable novel numerous ongoing original overall paper particular pivotal
    poor popular possible powerful practical preliminary previous prior promising rapid recent
    relevant reliable remarkable respect respective rich rigorous significant similar simple smaller
    sophisticated specific stronger subsequent substantial successful sufficient suitable superior
    thorough thousand today traditional typical unclear unique unlike unprecedented useful valuable
    varied vast versatile versus vital vs way wide widespread worse

    cutting-edge high-quality in-depth large-scale long-standing real-life real-world so-called
    state-of-the-art well-established well-known well-studied widely-used
""")

# Nouns that a term does without: "deep learning methods" are "deep learning".
LIGHT_NOUNS = _words("""
    ability advancement application approach aspect baseline capability case challenge community
    context domain effort experiment field framework issue literature method methodology paradigm
    perspective pipeline problem research result scenario scheme setting solution strategy study
    task technique
""")

# Words that belong in "support vector method", but say little of a document alone.
VAGUE = LIGHT_NOUNS | _words("""
    absence account accuracy activity addition advance advantage aim algorithm alternative analysis
    answer area association assumption attempt average background basis behavior behaviour benchmark
    benefit candidate category cause change characteristic choice class code collection combination
    comparison component concept concern conclusion condition consequence consideration construction
    content contrast contribution criterion data dataset date day decade decline decrease degree
    demonstration description design detail development difference difficulty direction discussion
    effect effectiveness efficacy efficiency element end environment estimate evaluation evidence
    example existence experience extension extent fact factor feature finding focus form formulation
    function gain gap generation goal group guideline half hand help idea impact implementation
    implication importance improvement increase individual influence information input insight
    instance interest introduction investigation kind knowledge lack level life light limit
    limitation line magnitude majority management manner material mean measure mechanism metric
    model module month nature need note notion number objective observation opportunity order
    outcome output overview parameter participant pattern people percent percentage performance
    period place point possibility potential practice presence present principle procedure process
    progress promise proof property proportion purpose quality question range rate reason reduction
    relation relationship report requirement researcher review role sample scale score selection
    sense series set situation size source stage state step structure subject success suite
    superiority support survey system target technology term test theorem theory thing time tool
    topic total trend type understanding use user value variant variation variety version view
    viewpoint week work world year

    amount aside attribute century claim cornerstone correlate course explanation formula
    hour hurdle interplay landscape minute myriad occurrence plethora phenomenon realm

    january february april june july august september october november december

    art basic big classical complete complex computational critical cross direct early efficient
    empirical experimental fast free general global high initial inter large late local long low
    modern multi natural negative non numerical open positive pre primary real robust second self
    semi short single small special standard strong sub systematic technical theoretical unified
    zero
""")

# A "non-terrestrial network" is no terrestrial network, nor is a "pseudo label" a label.
OPPOSING = _words("""
    alleged anti counter de dis ex extra fake false former free less near no non not post pre pseudo
    quasi semi sham sub un without zero
""")

# Modifiers that make another idea of a phrase, and no rewording of it.
CONTRASTING = OPPOSING | _words("ii iii inverse iv negative self type")

# Modifiers without which a statement may turn into its opposite: "low income raises the risk".
POLAR = CONTRASTING | _words("""
    abnormal absent decreased deficient depleted diminished disrupted excess excessive failed fewer
    impaired inadequate insufficient limited little low lower lowered missing poor reduced
    restricted weak weaker worse
""")

# In "a fall in blood pressure caused by X", it is not blood pressure that X causes.
CHANGES = _words("""
    absence change decline decrease deficiency depletion discontinuation drop effect elevation fall
    impact impairment improvement increase influence inhibition lack loss prevention reduction
    removal rise role suppression treatment withdrawal
""")

NEGATING = _words("? cannot n't n’t neither never no none nor not")

# Words with which a sentence denies, doubts or only asks what it goes on to say.
DOUBTING = NEGATING | _words("""
    alleged assess assume assumed believed claim claimed could determine doubt examine examined
    except fail failed few hardly hypotheses hypothesis hypothesised hypothesize hypothesized if
    investigate investigated lack little may might myth perhaps possible possibly predicted rarely
    rather seldom suggest suggested suggesting suggests tested thought unclear unknown unless
    unlikely whether without would
""")

# "Drug-induced delirium" is two ideas, and the word between relates them.
LINKING_SUFFIXES = _words("""
    activated associated caused dependent derived driven elicited evoked induced linked mediated
    regulated related stimulated treated triggered
""")

ADJECTIVE_ENDINGS = ("al", "ic", "ive", "ous", "ent", "ant", "ar", "ble", "ful", "less", "ary")
