namespace ReliabilityDsl.Tables;

/// <summary>The ways in which the text of a cell can mark a summary row.</summary>
internal enum SummaryLabel
{
    None,

    /// <summary>A label such as "Total" or "Grand total:".</summary>
    Sum,

    /// <summary>A label such as "Average" or "Max".</summary>
    Statistic,

    /// <summary>Such a word together with other words, as in "Total area 1" and "Total flow meter".</summary>
    PartOfName,
}

/// <summary>Recognises the words with which spreadsheet programs and their users mark summary rows.</summary>
internal static class SummaryLabels
{
    private static readonly HashSet<string> SumWords = CreateSet(
        "total totals subtotal subtotals sum sums summe gesamt gesamtsumme gesamtergebnis ergebnis insgesamt "
        + "zwischensumme teilergebnis totaux somme totale totali totales suma soma somma totaal subtotaal eindtotaal "
        + "som totalt summa delsum totalsum ialt yhteensä razem ogółem celkem součet összesen toplam "
        + "итого всего сумма разом σύνολο σ ∑ 合計 合计 小計 小计 総計 总计 總計 합계 소계 총계");

    private static readonly HashSet<string> StatisticWords = CreateSet(
        "average averages avg mean median min max minimum maximum mittelwert durchschnitt moyenne promedio media média "
        + "gemiddelde gjennomsnitt snitt gennemsnit medel medelvärde keskiarvo średnia průměr átlag ortalama "
        + "среднее 平均 平均值 평균");

    /// <summary>The words that are ignored in a label, such as "grand" in "Grand total".</summary>
    private static readonly HashSet<string> Qualifiers =
        CreateSet("grand sub overall sous général general generale geral of all weighted");

    /// <summary>These words are also part of ordinary names, so they count only together with a matching sum.</summary>
    private static readonly HashSet<string> WholeWords = CreateSet(
        "all both overall whole entire combined together fleet plant system alle tous toutes todos todas tutti все");

    /// <summary>Returns whether a row has a name such as "All pumps".</summary>
    public static bool SuggestsWhole(TableRow row) =>
        Array.Exists(row.FirstFilledCell.Text.Split(' '), WholeWords.Contains);

    public static SummaryLabel Classify(string text)
    {
        var hasSum = false;
        var hasStatistic = false;
        var hasOtherWord = false;
        foreach (var range in text.AsSpan().SplitAny(" :.-=*()[]_："))
        {
            var word = text.AsSpan(range);
            if (Contains(SumWords, word))
            {
                hasSum = true;
            }
            else if (Contains(StatisticWords, word))
            {
                hasStatistic = true;
            }
            else
            {
                hasOtherWord |= !word.IsEmpty && !Contains(Qualifiers, word);
            }
        }

        if (!hasSum && !hasStatistic)
        {
            return SummaryLabel.None;
        }

        if (hasOtherWord)
        {
            // A name such as "MAX-3" is an equipment tag.
            return hasSum || text.Contains(' ', StringComparison.Ordinal) ? SummaryLabel.PartOfName : SummaryLabel.None;
        }

        return hasStatistic ? SummaryLabel.Statistic : SummaryLabel.Sum;
    }

    private static bool Contains(HashSet<string> words, ReadOnlySpan<char> word) =>
        words.GetAlternateLookup<ReadOnlySpan<char>>().Contains(word);

    private static HashSet<string> CreateSet(string words) => new(words.Split(' '), StringComparer.OrdinalIgnoreCase);
}
