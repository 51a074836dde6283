// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TABLE_READER_H
#define STREAMING_TABLE_READER_H

#include "cell-values.h"
#include "csv-scanner.h"

#include "ns3/streaming-table-format.h"

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace ns3::streaming
{

/// Turns ` Play Time (ms)` and `playTimeMs` into `play_time_ms`.
std::string NormalizeHeading(const std::string& heading);

/// A column that a kind of file may have.
struct ColumnSpec
{
    enum Kind
    {
        TEXT,
        TIME, ///< seconds
        RATE, ///< bit/s
        SIZE, ///< bytes
    };

    std::vector<std::string> names; ///< ours first, then others that are understood
    Kind kind;
    bool required;
};

/**
 * Reads a table as people save it: it finds the header and the delimiter, converts units, and
 * refuses what could be read in two ways. Columns are addressed by their place in the specs.
 */
class TableReader
{
  public:
    /// @throws InputError, as every member does, naming `name` and the line
    /// @param mappable whether the user can name this file's columns with --columns
    TableReader(std::string text,
                std::string name,
                std::vector<ColumnSpec> specs,
                const TableFormat& format,
                bool mappable = false);
    TableReader(const TableReader&) = delete;

    /// Moves to the next row. @return false at the end
    bool Next();

    bool HasColumn(std::size_t column) const
    {
        return m_bindings[column].has_value();
    }

    /// @return the headings that match no spec
    std::vector<std::string> GetIgnored() const;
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
    struct Binding
    {
        std::size_t field;
        double scale;
    };

    using Bindings = std::vector<std::optional<Binding>>;

    void ApplyFormat(const TableFormat& format);
    void FindHeader();
    /// Matches a row's fields to the specs. `clash` names two fields that mean the same.
    Bindings Bind(const std::vector<std::string>& fields, std::string& clash) const;
    long double GetScaled(std::size_t column);
    long double GetDate(std::size_t column, const DateTime& date);
    /// Looks through the whole file for values that settle the conventions.
    void Survey();
    [[noreturn]] void RefuseValue(std::size_t column, const std::string& cause) const;

    bool m_mappable;
    std::string m_text;
    std::string m_name;
    std::vector<ColumnSpec> m_specs;
    std::map<std::string, std::string> m_renamed; ///< the file's headings to ours
    std::set<std::size_t> m_mapped;               ///< columns that only a renamed heading may fill
    CsvScanner m_scanner;
    CsvScanner m_afterHeader;
    std::vector<std::string> m_header;
    Bindings m_bindings;
    Convention m_decimal{Convention::UNKNOWN};
    Convention m_dateOrder{Convention::UNKNOWN};
    bool m_surveyed{false};
    bool m_mixedDecimals{false};
    std::string m_momentStyle; ///< how the first row wrote its time
};

} // namespace ns3::streaming

#endif // STREAMING_TABLE_READER_H
