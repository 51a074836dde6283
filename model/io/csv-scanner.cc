// SPDX-License-Identifier: GPL-2.0-only

#include "csv-scanner.h"

#include "text-file.h"

#include <algorithm>

namespace ns3::streaming
{

namespace
{

bool
IsComment(std::string_view text)
{
    // A spreadsheet's error value is a damaged row, which must not vanish.
    const auto errors = {"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!"};
    return text.substr(0, 1) == "#" &&
           std::none_of(errors.begin(), errors.end(), [text](std::string_view error) {
               return text.substr(0, error.size()) == error;
           });
}

} // namespace

void
CsvScanner::SkipAny(std::string_view letters)
{
    m_rest.remove_prefix(std::min(m_rest.find_first_not_of(letters), m_rest.size()));
}

void
CsvScanner::SkipToLineEnd()
{
    m_rest.remove_prefix(std::min(m_rest.find('\n'), m_rest.size()));
}

bool
CsvScanner::Next()
{
    while (!m_rest.empty())
    {
        m_line = m_nextLine++;
        m_fault = nullptr;
        // A header may be written as a comment, whose mark is then no field.
        SkipAny(m_delimiter != WHITE_SPACE ? " " : m_skipsComments ? " \t" : " \t#");
        if (m_skipsComments && IsComment(m_rest))
        {
            SkipToLineEnd();
        }
        std::size_t count = 0;
        bool blank = true;
        for (bool more = true; more; ++count)
        {
            if (count == m_fields.size())
            {
                m_fields.emplace_back();
            }
            ReadField(m_fields[count]);
            blank = blank && m_fields[count].empty();
            if (m_delimiter == WHITE_SPACE)
            {
                SkipAny(" \t");
                if (IsComment(m_rest))
                {
                    SkipToLineEnd();
                }
            }
            more = !m_rest.empty() && m_rest.front() != '\n';
            m_rest.remove_prefix(m_rest.empty() || (more && m_delimiter == WHITE_SPACE) ? 0 : 1);
        }
        m_fields.resize(count);
        if (!blank || m_fault)
        {
            return true;
        }
    }
    return false;
}

void
CsvScanner::ReadField(std::string& field)
{
    const auto takePlain = [this] {
        const auto end = std::find_if(m_rest.begin(), m_rest.end(), [this](char letter) {
            return letter == m_delimiter || letter == '\n' ||
                   (letter == '\t' && m_delimiter == WHITE_SPACE);
        });
        const std::string_view plain = m_rest.substr(0, end - m_rest.begin());
        m_rest.remove_prefix(plain.size());
        return Trim(plain);
    };
    SkipAny(" ");
    if (m_rest.substr(0, 1) != "\"")
    {
        field = takePlain();
        return;
    }
    std::string quoted;
    do
    {
        const std::size_t close = m_rest.substr(0, MAX_LINE_BYTES).find('"', 1);
        if (close == m_rest.npos)
        {
            m_fault = "a quote is never closed";
            field = takePlain();
            return;
        }
        quoted += m_rest.substr(1, close);
        m_rest.remove_prefix(close + 1);
    } while (m_rest.substr(0, 1) == "\"");
    quoted.pop_back();
    m_nextLine += std::count(quoted.begin(), quoted.end(), '\n');
    field = Trim(quoted);
    if (!takePlain().empty())
    {
        m_fault = "text follows a closing quote";
    }
}

CsvScanner
FindFirstRow(std::string_view text, const std::vector<std::size_t>& places)
{
    CsvScanner widest(text, CsvScanner::WHITE_SPACE);
    for (char delimiter : {'\t', ';', '|', ',', CsvScanner::WHITE_SPACE})
    {
        CsvScanner scanner(text, delimiter);
        scanner.SkipComments();
        scanner.Next();
        const std::vector<std::string>& fields = scanner.GetFields();
        if (fields.size() > 1 &&
            std::all_of(places.begin(), places.end(), [&fields](std::size_t place) {
                return place < fields.size() && !fields[place].empty();
            }))
        {
            return scanner;
        }
        if (fields.size() >= widest.GetFields().size())
        {
            widest = scanner;
        }
    }
    return widest;
}

std::vector<std::string>
FindCommentedHeadings(std::string_view text, std::size_t count)
{
    std::vector<std::string> found;
    // The line may be one of several, or lie above a rule.
    for (std::size_t end = 0; !text.empty() && (text[0] == '\n' || text[0] == '#');
         text.remove_prefix(std::min(end + 1, text.size())))
    {
        end = std::min(text.find('\n'), text.size());
        const std::string_view line =
            text.substr(0, end).substr(std::min(text.find_first_not_of('#'), end));
        std::vector<std::string> headings;
        const CsvScanner row = FindFirstRow(line, {});
        for (const std::string& word : row.GetFields())
        {
            if (row.GetDelimiter() == CsvScanner::WHITE_SPACE && !headings.empty() &&
                word.find_first_of("[(") == 0)
            {
                headings.back() += ' ' + word;
            }
            else
            {
                headings.push_back(word);
            }
        }
        // Prose has numbers and phrases, as in "24 h, taken on a bus".
        const auto isProse = [](const std::string& heading) {
            const std::vector<std::string> words = Split(heading, ' ');
            return words.size() > 3 ||
                   std::any_of(words.begin(), words.end(), [](const std::string& word) {
                       return word.find_first_of("0123456789") == 0;
                   });
        };
        found = headings.size() == count && std::none_of(headings.begin(), headings.end(), isProse)
                    ? headings
                    : found;
    }
    return found;
}

} // namespace ns3::streaming
