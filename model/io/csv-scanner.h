// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CSV_SCANNER_H
#define STREAMING_CSV_SCANNER_H

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::streaming
{

/// Cuts text into rows of trimmed fields. Quoted fields may hold delimiters, quotes and line ends.
class CsvScanner
{
  public:
    /// As a delimiter, any run of spaces and tabs.
    static constexpr char WHITE_SPACE = ' ';

    /// `text` must outlive the scanner.
    CsvScanner(std::string_view text, char delimiter)
        : m_rest(text),
          m_delimiter(delimiter)
    {
    }

    /// Moves to the next row that is not blank. @return false at the end
    bool Next();

    /// From now on, passes over lines that begin with `#`.
    void SkipComments()
    {
        m_skipsComments = true;
    }

    const std::vector<std::string>& GetFields() const
    {
        return m_fields;
    }

    /// @return the line on which the row starts, from 1
    std::size_t GetLine() const
    {
        return m_line;
    }

    /// @return what is wrong with the row's quotes, or null
    const char* GetFault() const
    {
        return m_fault;
    }

    char GetDelimiter() const
    {
        return m_delimiter;
    }

  private:
    void ReadField(std::string& field);
    void SkipAny(std::string_view letters);
    void SkipToLineEnd();

    std::string_view m_rest;
    char m_delimiter;
    std::vector<std::string> m_fields;
    std::size_t m_line{0};
    std::size_t m_nextLine{1};
    const char* m_fault{nullptr};
    bool m_skipsComments{false};
};

/**
 * Finds the delimiter of a table without a header.
 * @param places fields, from 0, that the first row must fill
 * @return a scanner that stands on that row, and skips comments
 */
CsvScanner FindFirstRow(std::string_view text, const std::vector<std::size_t>& places);

/// @return the headings of the comment above the first row, if it has one for each of `count`
/// fields
std::vector<std::string> FindCommentedHeadings(std::string_view text, std::size_t count);

} // namespace ns3::streaming

#endif // STREAMING_CSV_SCANNER_H
