// SPDX-License-Identifier: GPL-2.0-only

#include "../io/text-file.h"
#include "request-log.h"
#include "streaming-trace-file.h"
#include "trace-table.h"

#include <fstream>

namespace ns3::streaming
{

namespace
{

/// Reads a log of a known format line by line, so that its text is never held, and keeps any other.
class TraceLines
{
  public:
    explicit TraceLines(TraceDraft& draft)
        : m_draft(draft)
    {
    }

    void Add(const std::string& line, std::size_t number)
    {
        const bool isData = !m_isTable && !Trim(line).empty() && line.front() != '#';
        if (!m_isTable && !isData)
        {
            m_parser.ReadDirective(line);
        }
        const std::optional<LogEntry> entry = isData ? m_parser.Read(line) : std::nullopt;
        if (!m_log && (entry || (isData && m_parser.IsW3c())))
        {
            m_log.emplace(m_draft);
        }
        if (entry)
        {
            ++m_readable;
            m_log->Add(*entry, number);
        }
        else if (m_log && isData && m_unreadable++ == 0)
        {
            m_firstUnreadable = number;
        }
        else if (!m_log)
        {
            // A log that was cut from a longer one may begin within a line.
            m_isTable = m_isTable || (isData && ++m_dataLines > 1);
            m_text.append(line) += '\n';
        }
    }

    void Finish()
    {
        if (!m_log)
        {
            ReadTraceTable(std::move(m_text), m_draft);
            return;
        }
        const std::string kind = m_parser.IsW3c() ? "a request with the fields date, time and "
                                                    "sc-bytes, and all others that #Fields names"
                                                  : "in the combined format";
        // A log that is copied while it is written ends within a line.
        if (m_unreadable > (m_readable > 0 ? 1 + m_readable / 100 : 0))
        {
            m_draft.Refuse(m_firstUnreadable, "the line is not " + kind);
        }
        if (m_unreadable > 0)
        {
            m_draft.doubts.push_back(std::to_string(m_unreadable) + " of its lines, from line " +
                                     std::to_string(m_firstUnreadable) + " on, could not be read");
        }
        if (const std::string& columns = m_draft.options.format.columns;
            !columns.empty() && columns != "range:")
        {
            m_draft.doubts.emplace_back("its format is known, so --columns is not used");
        }
        m_log->Finish();
    }

  private:
    TraceDraft& m_draft;
    LogParser m_parser;
    std::optional<RequestLog> m_log;
    std::string m_text;
    bool m_isTable{false};
    std::size_t m_dataLines{0};
    std::size_t m_readable{0};
    std::size_t m_unreadable{0};
    std::size_t m_firstUnreadable{0};
};

} // namespace

Workload
ReadTrace(std::istream& in, const std::string& name, const TraceOptions& options)
{
    TraceDraft draft(name, options);
    {
        TraceLines lines(draft);
        ReadLines(in, name, [&lines](const std::string& line, std::size_t number) {
            lines.Add(line, number);
        });
        lines.Finish();
    }
    return draft.Finish();
}

Workload
ReadTrace(const std::string& path, const TraceOptions& options)
{
    std::ifstream in = OpenInput(path);
    return ReadTrace(in, path, options);
}

} // namespace ns3::streaming
