//! The rules about how a table was read.

use crate::finding::rules;

rules! {
    COUNTED_TWICE "counted-twice" Warning {
        title: "Two inputs may count the same thing", "Deux données comptent peut-être la même chose";
        about: "One input may already allow for another. The message says which is used. It is a note where a formula or a unit settles it.",
            "Une donnée tient peut-être déjà compte d'une autre. Le message dit laquelle est utilisée. C'est une note quand une formule ou une unité tranche.";
        example: "A no-fault-found share beside an MTBUR, or a utilisation beside a yearly demand.", "Une part de déposes injustifiées à côté d'un MTBUR, ou une utilisation à côté d'une demande annuelle.";
    }
    BAD_TREE "bad-tree" Error {
        title: "Parent missing, or in a loop", "Parent absent, ou en boucle";
        about: "In an indented list, a row's level or parent leads to no row, to two, or back to itself. It and the rows under it have no result.",
            "Dans une nomenclature, le niveau ou le parent d'une ligne ne mène à aucune ligne, en désigne deux, ou ramène à elle-même. Elle et les lignes qui en dépendent restent sans résultat.";
        example: "Level 3 straight under level 1.", "Un niveau 3 juste sous un niveau 1.";
    }
    BAD_INPUT "bad-input" Error {
        title: "Unusable input", "Donnée inutilisable";
        about: "An input is text, empty where it is needed, negative, out of range, ambiguous or an Excel error. The other rows are computed. Whatever depends on this cell is left without a value (#N/A), and its formula comes right once the cell is mended.",
            "Une donnée est du texte, vide alors qu'elle est requise, négative, hors limites, ambiguë ou en erreur. Les autres lignes sont calculées. Ce qui dépend de cette cellule reste sans valeur (#N/A), et sa formule devient juste dès que la cellule est corrigée.";
        example: "An MTBF of “n/a”, a stock of 1.5, or “1,500” in a column that does not show what the comma means.",
            "Un MTBF « n/a », un stock de 1,5, ou « 1,500 » dans une colonne qui ne montre pas ce que signifie la virgule.";
    }
    COMPETING "competing-inputs" Error {
        title: "Two sources for one input", "Deux sources pour une donnée";
        about: "Two columns or two labelled cells name the same input and disagree. Neither is chosen. Settle it with --map, an option, or by renaming one.",
            "Deux colonnes ou deux cellules libellées désignent la même donnée et diffèrent. Aucune n'est choisie. Tranchez avec --map, une option, ou en renommant l'une d'elles.";
        example: "“TAT (h)” beside “Lead time (days)”: pass --map \"Lead time=ignore\".",
            "« TAT (h) » à côté de « Délai (jours) » : passez --map \"Délai=ignore\".";
    }
    OPEN_QUESTION "open-question" Warning {
        title: "Open question", "Question ouverte";
        about: "A column, a row or a labelled number is neither used nor known to be harmless, or was read by a guess that could move a result. Its table is provisional until the question is answered, on the Questions sheet of the output or with --map. Silencing a rule does not answer it.",
            "Une colonne, une ligne ou un nombre libellé n'est ni utilisé ni connu pour être sans effet, ou a été lu d'après une supposition qui peut changer un résultat. Son tableau est provisoire tant que la question reste sans réponse, sur la feuille Questions du résultat ou avec --map. Masquer une règle n'y répond pas.";
        example: "“Derating factor: 0.5” above a table. Apply it to the MTBFs, or answer “ignore”.",
            "« Facteur de détarage : 0,5 » au-dessus d'un tableau. Appliquez-le aux MTBF, ou répondez « ignorer ».";
    }
    TOLD_BY_FORMULA "read-from-formula" Note {
        title: "Meaning taken from a formula", "Sens tiré d'une formule";
        about: "A heading or a label is unknown or has no unit, and the sheet's own formulas show what it is. They never overrule a heading that is clear.",
            "Un en-tête ou un libellé est inconnu ou sans unité, et les formules de la feuille montrent ce qu'il est. Elles ne l'emportent jamais sur un en-tête clair.";
        example: "POISSON(E8,$B$2*B8*D8*24/C8,TRUE) makes E the stock, B2 the fleet size, C an MTBF in hours and D a TAT in days.",
            "POISSON(E8,$B$2*B8*D8*24/C8,TRUE) fait de E le stock, de B2 le nombre d'équipements, de C un MTBF en heures et de D un TAT en jours.";
    }
    DOUBTFUL_VALUE "doubtful-value" Warning {
        title: "Doubtful value", "Valeur douteuse";
        about: "A value is valid, and is used, but is probably a slip: it is hundreds of times off the rest of its column, a look-up found nothing and gave zero, or an item with a demand has no lead time or no price. It also says what an optional input with no value is taken as.",
            "Une valeur est valide, et utilisée, mais c'est sans doute une erreur : elle s'écarte de plusieurs centaines de fois du reste de sa colonne, une recherche n'a rien trouvé et a donné zéro, ou un article demandé n'a pas de délai ou pas de prix. La règle dit aussi ce que vaut une donnée facultative laissée sans valeur.";
        example: "An MTBF of 9, typed in years, among others of 20,000 h.", "Un MTBF de 9, saisi en années, parmi d'autres de 20 000 h.";
    }
    GUESSED_HEADING "guessed-heading" Warning {
        title: "Read by its likeliest meaning", "Lu dans son sens le plus probable";
        about: "A heading holds a known word among unknown ones, is vague, or wins over another column that could be meant. Confirm or correct the reading with --map. The rule also covers a label with several figures, and unknown words for a type of work.",
            "Un en-tête contient un mot connu parmi d'autres inconnus, est vague, ou l'emporte sur une autre colonne possible. Confirmez ou corrigez la lecture avec --map. La règle couvre aussi un libellé suivi de plusieurs chiffres, et les mots inconnus d'un type d'intervention.";
        example: "“Supplier lead time estimate” is read as the TAT.", "« Estimation délai de réappro » est lu comme le TAT.";
    }
    UNREAD_COLUMN "unread-column" Note {
        title: "Column not used", "Colonne non utilisée";
        about: "A heading is not known, so its column is left alone. It is an open question when the column holds quantities that are not known to be harmless.",
            "Un en-tête est inconnu, donc sa colonne est laissée de côté. C'est une question ouverte si la colonne contient des grandeurs dont rien ne dit qu'elles sont sans effet.";
        example: "“Fitted” holds the units per equipment: pass --map \"Fitted=units\".",
            "« Montés » contient les unités par équipement : passez --map \"Montés=units\".";
    }
    NOT_MODELLED "not-modelled" Warning {
        title: "Input outside the method", "Donnée hors de la méthode";
        about: "A column or a labelled cell would change the results, and the method has no place for it. The message says how to take it into account.",
            "Une colonne ou une cellule libellée changerait les résultats, et la méthode ne la prévoit pas. Le message dit comment en tenir compte.";
        example: "A column of quantities beside a whole fleet's demand.", "Une colonne de quantités à côté de la demande de tout un parc.";
    }
    ASSUMED_UNIT "assumed-unit" Warning {
        title: "Unit assumed", "Unité supposée";
        about: "Nothing states a unit, so times are taken in hours and rates per hour. A lead time beside a demand is taken in days. It is an open question, except for an MTBF or a rate whose size fits hours alone.",
            "Rien n'indique d'unité : les durées sont prises en heures et les taux par heure. Un délai à côté d'une demande est pris en jours. C'est une question ouverte, sauf pour un MTBF ou un taux dont la grandeur ne convient qu'aux heures.";
        example: "“Lead time” over 30, 45, 60 is read as hours. Write “Lead time (days)”.",
            "« Délai » au-dessus de 30, 45, 60 est lu en heures. Écrivez « Délai (jours) ».";
    }
    DATE_ORDER "date-order" Warning {
        title: "Order of day and month", "Ordre du jour et du mois";
        about: "Dates typed as text follow the order that their columns prove, or else the sheet's language. The rule also fires when the date cells look like text that Excel converted in the wrong order.",
            "Les dates saisies en texte suivent l'ordre que prouvent leurs colonnes, sinon la langue de la feuille. La règle signale aussi des cellules de date qui ressemblent à du texte converti par Excel dans le mauvais ordre.";
        example: "01/02/2025 on a French sheet is read as 1 February.", "01/02/2025 sur une feuille en français est lu comme le 1er février.";
    }
    IRREGULAR_PERIODS "irregular-periods" Warning {
        title: "Periods that do not follow on", "Périodes qui ne se suivent pas";
        about: "Among the columns of a demand history, a period is missing, repeated or out of order. Each column still counts as one period.",
            "Parmi les colonnes d'un historique de demande, une période manque, se répète ou n'est pas à sa place. Chaque colonne compte quand même pour une période.";
        example: "Jan, Feb, Apr, from a pivot table that left out a month with no demand.", "Janv., févr., avr., d'un tableau croisé qui a omis un mois sans demande.";
    }
    SKIPPED_ROW "skipped-row" Note {
        title: "Row not counted", "Ligne non comptée";
        about: "A row in or under a table is not an item: a section title, a repeated header or a subtotal. This is a warning when the row holds numbers in the table's columns.",
            "Une ligne dans ou sous un tableau n'est pas un article : titre de section, en-tête répété ou sous-total. C'est un avertissement si la ligne contient des nombres dans les colonnes du tableau.";
        example: "A row with only “Hydraulics” in it.", "Une ligne qui ne contient que « Hydraulique ».";
    }
    HIDDEN_ROWS "hidden-rows" Note {
        title: "Hidden rows counted", "Lignes masquées comptées";
        about: "Hidden and filtered rows count like the others. Delete a row to leave it out.",
            "Les lignes masquées ou filtrées comptent comme les autres. Supprimez une ligne pour l'exclure.";
        example: "A filter shows 4 items of 10, and the totals cover all 10.", "Un filtre montre 4 articles sur 10, et les totaux portent sur les 10.";
    }
    DISTANT_PARAMETER "distant-parameter" Note {
        title: "Parameter found elsewhere", "Paramètre trouvé ailleurs";
        about: "A table has no labelled cell of its own for a parameter, and takes it from a defined name, another table of its sheet, or a sheet with no table.",
            "Un tableau n'a pas sa propre cellule pour un paramètre, et le prend dans un nom défini, un autre tableau de sa feuille, ou une feuille sans tableau.";
        example: "The fleet size is on a sheet named “Assumptions”.", "Le nombre d'équipements est sur une feuille « Hypothèses ».";
    }
    EMPTY_LABEL "empty-label" Warning {
        title: "Label with no value", "Libellé sans valeur";
        about: "A target, a budget or a confidence level has its label, and no value on its right or under it. It is not used.",
            "Un objectif, un budget ou un niveau de confiance a son libellé, mais de valeur ni à sa droite ni en dessous. Il n'est pas utilisé.";
        example: "“Highest risk:” with nothing beside it.", "« Risque maximal : » sans rien à côté.";
    }
    OPTION_USED "option-used" Note {
        title: "Value from an option", "Valeur venant d'une option";
        about: "An option gives a parameter. It is written in a labelled cell of the output, which the added formulas read. This is a warning when the sheet's own cell says otherwise.",
            "Une option donne un paramètre. Il est écrit dans une cellule libellée du résultat, que lisent les formules ajoutées. C'est un avertissement si la cellule de la feuille dit autre chose.";
        example: "--fleet 50 on a sheet that says 20.", "--fleet 50 sur une feuille qui indique 20.";
    }
    AMBIGUOUS_KIND "ambiguous-kind" Warning {
        title: "Two kinds of table fit", "Deux types de tableau conviennent";
        about: "The headings fit two kinds equally well. The first is used. Choose with --kind.",
            "Les en-têtes conviennent aussi bien à deux types. Le premier est utilisé. Choisissez avec --kind.";
        example: "MTBF and MDT under a “Duration” cell may be equipment or a chronology.",
            "MTBF et MDT sous une cellule « Durée » peuvent être des équipements ou une chronologie.";
    }
    INCOMPLETE_TABLE "incomplete-table" Warning {
        title: "Almost a table", "Presque un tableau";
        about: "A row holds several known headings, but lacks one that is needed, so the rows under it are not computed.",
            "Une ligne contient plusieurs en-têtes connus, mais il en manque un indispensable : les lignes en dessous ne sont pas calculées.";
        example: "n, MTBF and stock, with no TAT.", "n, MTBF et stock, sans TAT.";
    }
}
