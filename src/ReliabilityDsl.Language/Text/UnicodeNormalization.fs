/// Gives one spelling to the letters that Unicode can write in two ways, such as ü and u with a combining diaeresis.
/// `String.Normalize` cannot be used, because it does nothing in a program with invariant globalization.
module internal ReliabilityDsl.Language.UnicodeNormalization

open System
open System.Collections.Generic
open System.Text

/// The canonical compositions of Latin, modern Greek, Cyrillic and kana letters. Each combining mark has pairs of a
/// letter and that letter with the mark.
let private listCompositions () =
    [
        '\u0300', "AÀEÈIÌNǸOÒUÙWẀYỲaàeèiìnǹoòuùwẁyỳÂẦÊỀÔỒÜǛâầêềôồüǜĂẰăằĒḔēḕŌṐōṑƠỜơờƯỪưừЕЀИЍеѐиѝ"
        '\u0301', "AÁCĆEÉGǴIÍKḰLĹMḾNŃOÓPṔRŔSŚUÚWẂYÝZŹaácćeégǵiíkḱlĺmḿnńoópṕrŕsśuúwẃyýzźÂẤÅǺÆǼÇḈÊẾÏḮÔỐÕṌØǾÜǗâấåǻæǽçḉ"
        '\u0301', "êếïḯôốõṍøǿüǘĂẮăắĒḖēḗŌṒōṓŨṸũṹƠỚơớƯỨưứΑΆΕΈΗΉΙΊΟΌΥΎΩΏαάεέηήιίοόυύωώϊΐϋΰϒϓГЃКЌгѓкќ"
        '\u0302', "AÂCĈEÊGĜHĤIÎJĴOÔSŜUÛWŴYŶZẐaâcĉeêgĝhĥiîjĵoôsŝuûwŵyŷzẑẠẬạậẸỆẹệỌỘọộ"
        '\u0303', "AÃEẼIĨNÑOÕUŨVṼYỸaãeẽiĩnñoõuũvṽyỹÂẪÊỄÔỖâẫêễôỗĂẴăẵƠỠơỡƯỮưữ"
        '\u0304', "AĀEĒGḠIĪOŌUŪYȲaāeēgḡiīoōuūyȳÄǞÆǢÕȬÖȪÜǕäǟæǣõȭöȫüǖǪǬǫǭȦǠȧǡȮȰȯȱИӢУӮиӣуӯḶḸḷḹṚṜṛṝ"
        '\u0306', "AĂEĔGĞIĬOŎUŬaăeĕgğiĭoŏuŭȨḜȩḝАӐЕӖЖӁИЙУЎаӑеӗжӂийуўẠẶạặ"
        '\u0307', "AȦBḂCĊDḊEĖFḞGĠHḢIİMṀNṄOȮPṖRṘSṠTṪWẆXẊYẎZŻaȧbḃcċdḋeėfḟgġhḣmṁnṅoȯpṗrṙsṡtṫwẇxẋyẏzżŚṤśṥŠṦšṧſẛṢṨṣṩ"
        '\u0308', "AÄEËHḦIÏOÖUÜWẄXẌYŸaäeëhḧiïoötẗuüwẅxẍyÿÕṎõṏŪṺūṻΙΪΥΫιϊυϋϒϔІЇАӒЕЁЖӜЗӞИӤОӦУӰЧӴЫӸЭӬаӓеёжӝзӟиӥоӧуӱчӵыӹ"
        '\u0308', "эӭіїӘӚәӛӨӪөӫ"
        '\u0309', "AẢEẺIỈOỎUỦYỶaảeẻiỉoỏuủyỷÂẨÊỂÔỔâẩêểôổĂẲăẳƠỞơởƯỬưử"
        '\u030A', "AÅUŮaåuůwẘyẙ"
        '\u030B', "OŐUŰoőuűУӲуӳ"
        '\u030C', "AǍCČDĎEĚGǦHȞIǏKǨLĽNŇOǑRŘSŠTŤUǓZŽaǎcčdďeěgǧhȟiǐjǰkǩlľnňoǒrřsštťuǔzžÜǙüǚƷǮʒǯ"
        '\u030F', "AȀEȄIȈOȌRȐUȔaȁeȅiȉoȍrȑuȕѴѶѵѷ"
        '\u0311', "AȂEȆIȊOȎRȒUȖaȃeȇiȋoȏrȓuȗ"
        '\u031B', "OƠUƯoơuưÒỜÓỚÕỠÙỪÚỨòờóớõỡùừúứŨỮũữỌỢọợỎỞỏởỤỰụựỦỬủử"
        '\u0323', "AẠBḄDḌEẸHḤIỊKḲLḶMṂNṆOỌRṚSṢTṬUỤVṾWẈYỴZẒaạbḅdḍeẹhḥiịkḳlḷmṃnṇoọrṛsṣtṭuụvṿwẉyỵzẓÂẬÊỆÔỘâậêệôộĂẶăặƠỢơợ"
        '\u0323', "ƯỰưựṠṨṡṩ"
        '\u0324', "UṲuṳ"
        '\u0325', "AḀaḁ"
        '\u0326', "SȘTȚsștț"
        '\u0327', "CÇDḐEȨGĢHḨKĶLĻNŅRŖSŞTŢcçdḑeȩgģhḩkķlļnņrŗsştţĆḈćḉĔḜĕḝ"
        '\u0328', "AĄEĘIĮOǪUŲaąeęiįoǫuųŌǬōǭ"
        '\u032D', "DḒEḘLḼNṊTṰUṶdḓeḙlḽnṋtṱuṷ"
        '\u032E', "HḪhḫ"
        '\u0330', "EḚIḬUṴeḛiḭuṵ"
        '\u0331', "BḆDḎKḴLḺNṈRṞTṮZẔbḇdḏhẖkḵlḻnṉrṟtṯzẕ"
        '\u3099', "うゔかがきぎくぐけげこごさざしじすずせぜそぞただちぢつづてでとどはばひびふぶへべ"
        '\u3099', "ほぼゝゞウヴカガキギクグケゲコゴサザシジスズセゼソゾタダチヂツヅテデトドハバヒビ"
        '\u3099', "フブヘベホボワヷヰヸヱヹヲヺヽヾ"
        '\u309A', "はぱひぴふぷへぺほぽハパヒピフプヘペホポ"
    ]

let private compositions =
    lazy
        (let table = Dictionary<struct (char * char), char>()

         for mark, pairs in listCompositions () do
             for i in 0..2 .. pairs.Length - 1 do
                 table[struct (pairs[i], mark)] <- pairs[i + 1]

         table)

[<Literal>]
let private HangulVowelCount = 21

/// The number of final consonants of a Hangul syllable, plus one for a syllable that has none.
[<Literal>]
let private HangulFinalCount = 28

/// Hangul syllables are composed by arithmetic (The Unicode Standard, section 3.12).
let private tryCompose (first: char) (second: char) =
    let syllable = int first - int '\uAC00'

    if
        first >= '\u1100'
        && first <= '\u1112'
        && second >= '\u1161'
        && second <= '\u1175'
    then
        let index =
            (int first - int '\u1100') * HangulVowelCount + int second - int '\u1161'

        ValueSome(char (int '\uAC00' + index * HangulFinalCount))
    elif syllable >= 0 && first <= '\uD7A3' && second >= '\u11A8' && second <= '\u11C2' then
        if syllable % HangulFinalCount = 0 then
            ValueSome(char (int first + int second - int '\u11A7'))
        else
            ValueNone
    else
        match compositions.Value.TryGetValue(struct (first, second)) with
        | true, composed -> ValueSome composed
        | _ -> ValueNone

/// The signs for ohm, kelvin and angstrom are equivalent to letters.
let private replaceSign (character: char) =
    match character with
    | '\u2126' -> '\u03A9'
    | '\u212A' -> 'K'
    | '\u212B' -> '\u00C5'
    | _ -> character

/// Returns the composed form (NFC) of a text in the scripts above.
let compose (text: string) : string =
    if text.AsSpan().ContainsAnyExceptInRange('\000', '\u02FF') then
        let result = StringBuilder().Append(replaceSign text[0])

        for character in text.Substring 1 do
            match tryCompose result[result.Length - 1] character with
            | ValueSome composed -> result[result.Length - 1] <- composed
            | ValueNone -> result.Append(replaceSign character) |> ignore

        result.ToString()
    else
        text
