// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TEXT_FILE_H
#define STREAMING_TEXT_FILE_H

#include <cstddef>
#include <functional>
#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::streaming
{

constexpr std::size_t MAX_LINE_BYTES = 1 << 20;
constexpr std::size_t MAX_JSON_LINE_BYTES = 64 << 20;
constexpr std::size_t MAX_LINES = 50'000'000;

/**
 * Reads UTF-8, UTF-16 or Windows-1252 text, with any kind of line end.
 * @return UTF-8 whose lines end in a line feed
 * @throws InputError, naming `name`, as soon as the text is binary or passes a limit
 */
std::string ReadText(std::istream& in, const std::string& name, std::size_t maxLines = MAX_LINES);
/// Likewise, but hands over each line, without its end, and with its number from 1.
void ReadLines(std::istream& in,
               const std::string& name,
               const std::function<void(const std::string&, std::size_t)>& onLine,
               std::size_t maxLines = MAX_LINES);
std::string ReadTextFile(const std::string& path);
/// @throws InputError saying why the file does not open
std::ifstream OpenInput(const std::string& path);

/// Writes a file whole or not at all. @throws InputError
void WriteFile(const std::string& path, const std::function<void(std::ostream&)>& write);
/// Creates a folder and checks that it takes files. @throws InputError
void PrepareFolder(const std::string& path);

/// Prints one line for all `doubts` about a file, if there are any.
void WarnOfFile(std::ostream& out, const std::string& name, const std::vector<std::string>& doubts);

/// @return `text` as one word of a shell's command, in quotes if it needs them
std::string QuoteShell(std::string_view text);
/// @return `text` as a CSV field that a spreadsheet will not take for a formula
std::string QuoteCsv(std::string_view text);
/// Undoes the guard that QuoteCsv puts before a formula.
std::string_view UnguardCsv(std::string_view text);

bool BeginsWith(std::string_view text, std::string_view start);
std::string_view Trim(std::string_view text);
std::string ToLower(std::string_view text);
std::vector<std::string> Split(std::string_view text, char separator);
std::string Join(const std::vector<std::string>& parts, const std::string& separator);

} // namespace ns3::streaming

#endif // STREAMING_TEXT_FILE_H
