// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TABLE_READER_H
#define STREAMING_TABLE_READER_H

#include "cell-values.h"
#include "column-map.h"
#include "csv-scanner.h"

#include "ns3/streaming-table-format.h"

#include <optional>
#include <string>
#include <vector>

namespace ns3::streaming
{

/**
 * Reads a table as people save it: it finds the header and the delimiter, converts units, and
 * refuses what could be read in two ways. Columns are addressed by their place in the specs.
 */
class TableReader
{
  public:
    /// @throws InputError, as every member does, naming `name` and the line
    /// @param flag that gives `format.columns` for this file, or empty if there is none
    TableReader(std::string text,
                std::string name,
                std::vector<ColumnSpec> specs,
                const TableFormat& format,
                std::string flag = "");
    TableReader(const TableReader&) = delete;

    /// Moves to the next row. @return false at the end
    bool Next();

    bool HasColumn(std::size_t column) const
    {
        return m_match.bindings[column].has_value();
    }

    /// @return the unit that the heading or the user gave to a column that is there
    const std::optional<Unit>& GetUnit(std::size_t column) const
    {
        return m_match.bindings[column]->unit;
    }

    /// @return the flag that would give a unit, such as `kbps`, to columns that are there
    std::string SuggestUnit(const std::vector<std::size_t>& columns, const std::string& unit) const;
    /// @return what about the header looks like a slip
    std::vector<std::string> GetDoubts() const;

    /// @return the headings that match no spec
    std::vector<std::string> GetIgnored() const;
    /// @return the row's fields that no column uses, each with the way that the user would name it
    std::vector<std::pair<std::string, std::string>> GetUnused() const;

    /// @return the flag with the user's pairs, and one more
    std::string Suggest(std::size_t column, const std::string& reference) const
    {
        return m_map.Suggest({{column, m_specs[column].names.front() + ':' + reference}});
    }

    /// @return whether the row has a value in the column
    bool Has(std::size_t column) const;
    const std::string& GetText(std::size_t column) const;
    /// @return a length, rate or size of 0 or more
    double GetQuantity(std::size_t column);
    /// @return a point in time, in microseconds from any fixed start
    int64_t GetMoment(std::size_t column);

    std::size_t GetLine() const
    {
        return m_scanner.GetLine();
    }

    [[noreturn]] void Refuse(const std::string& cause) const;

  private:
    void FindHeader();
    /// @return false unless a comment above the first row names all that is needed
    bool BindToComment();
    /// @return false if the user's numbers are not places
    bool BindByNumber();
    /// @return how the user would name a field
    std::string GetReference(std::size_t field) const;
    long double GetScaled(std::size_t column);
    /// @return the date, if the row gives its time as one
    std::optional<DateTime> FindDate(std::size_t column);
    long double GetDate(std::size_t column, const DateTime& date);
    /// Looks through the whole file for values that settle the conventions.
    void Survey();
    [[noreturn]] void RefuseUnit(std::size_t column) const;
    [[noreturn]] void RefuseValue(std::size_t column, const std::string& cause) const;

    std::string m_text;
    std::string m_name;
    ColumnMap m_map;
    const std::vector<ColumnSpec>& m_specs;
    CsvScanner m_scanner;
    CsvScanner m_afterHeader;
    std::vector<std::string> m_header;
    ColumnMap::Match m_match;
    bool m_byNumber{false};
    std::vector<std::string> m_borrowed; ///< says which units a comment has given
    std::size_t m_dayField{0};       ///< that dates a time of day; past the end if there is none
    std::optional<bool> m_mayBeDays; ///< whether all times so far look like 20220411
    Convention m_decimal{Convention::UNKNOWN};
    Convention m_dateOrder{Convention::UNKNOWN};
    bool m_surveyed{false};
    bool m_mixedDecimals{false};
    std::string m_momentStyle; ///< how the first row wrote its time
};

} // namespace ns3::streaming

#endif // STREAMING_TABLE_READER_H
