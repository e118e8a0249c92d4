#include <csignal>
#include <iostream>

#include <CLI/CLI.hpp>

#include "process/cpus.hpp"
#include "process/descriptors.hpp"
#include "process/signals.hpp"
#include "serve/request.hpp"
#include "settings/status.hpp"
#include "usage/usage.hpp"
#include "validate/output_file.hpp"
#include "validate/request.hpp"

namespace sluice::app {
namespace {

constexpr char const* examples =
    R"(  sluice validate order.schema.json orders.ndjson
  sluice validate --each --unique-by /id order.schema.json orders.json.gz
  sluice validate --each --at /features feature.schema.json map.geojson
  sluice validate --valid-out good.ndjson --invalid-out bad.ndjson order.schema.json orders.ndjson
  tail -f log.ndjson | sluice validate --output ndjson event.schema.json
  sluice serve --schemas schemas/
)";

constexpr unsigned max_threads = 1024;
constexpr std::size_t help_column = 34;

/// Gives each occurrence to `apply`, whose `std::invalid_argument` gets the option's name and value.
CLI::Option* add_value(CLI::App& command, std::string const& name, std::string_view value_name,
                       std::string_view help, std::function<void(std::string const&)> apply) {
    auto apply_all = [name, apply = std::move(apply)](CLI::results_t const& values) {
        for (std::string const& value : values) {
            try {
                apply(value);
            } catch (std::invalid_argument const& failure) {
                throw std::invalid_argument{name + " " + value + ": " + failure.what()};
            }
        }
        return true;
    };
    return command.add_option(name, std::move(apply_all), std::string{help})
        ->type_name(std::string{value_name})
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

void add_setting(CLI::App& command, setting const& known, settings& to) {
    std::string const name = "--" + std::string{known.name};
    auto const apply = [&known, &to](std::string const& value) { known.apply(to, value); };
    CLI::Option* const option = known.value_name.empty()
                                    ? command.add_flag_callback(
                                          name, [apply] { apply({}); }, std::string{known.help})
                                    : add_value(command, name, known.value_name, known.help, apply);
    option->group(known.belongs_to == setting::owner::limit ? "Limits" : "Checking");
}

unsigned parse_positive(std::string const& text, unsigned max) {
    std::uint64_t const count = parse_count(text);
    if (count == 0 || count > max)
        throw std::invalid_argument{"must be from 1 to " + std::to_string(max)};
    return static_cast<unsigned>(count);
}

CLI::App& add_validate(CLI::App& program, validate_request& request) {
    CLI::App& command = *program.add_subcommand("validate", "Check files or standard input against a schema");
    command.add_option("SCHEMA", request.schema, "A JSON Schema, as JSON or YAML")->type_name("")->required();
    command
        .add_option(
            "FILE", [&](CLI::results_t const& files) { return request.files = files, true; },
            "JSON or NDJSON, perhaps packed, or a folder; none, or -, is standard input")
        ->type_name("")
        ->expected(0, -1)
        ->allow_extra_args();
    for (setting const& known : all_settings())
        add_setting(command, known, request.settings);
    add_value(command, "--output", "text|ndjson", "How errors are printed", [&](std::string const& value) {
        std::map<std::string, output_format> const formats{{"text", output_format::text},
                                                           {"ndjson", output_format::ndjson}};
        if (!formats.contains(value))
            throw std::invalid_argument{"must be one of text, ndjson"};
        request.output = formats.at(value);
    });
    command.add_flag("--quiet", request.is_quiet, "Print no errors and no summary");
    command.add_flag("--stats", request.shows_stats,
                     "Print the speed, the shares of the fast lane and the ordered step, and fallbacks");
    add_value(command, "--valid-out", "FILE", "Write the valid records there as NDJSON; - is standard output",
              [&](std::string const& path) { request.valid_out = path; });
    add_value(command, "--invalid-out", "FILE",
              "Write the invalid records there as NDJSON; - is standard output",
              [&](std::string const& path) { request.invalid_out = path; });
    request.settings.run.threads = std::min(usable_cpus(), max_threads);
    add_value(
        command, "--threads", "N", "Run exactly N threads, 1 to 1024 (default: the CPUs available)",
        [&](std::string const& value) { request.settings.run.threads = parse_positive(value, max_threads); });
    return command;
}

void add_serve(CLI::App& program, serve_request& request) {
    CLI::App& command = *program.add_subcommand("serve", "Check uploads over HTTP");
    command.add_option("--schemas", request.schemas, "Serves each NAME.json or NAME.yaml there")
        ->type_name("DIR")
        ->required();
    command.add_option("--listen", request.listen, "Default: 127.0.0.1:8080; port 0 picks a free one")
        ->type_name("HOST:PORT");
    add_value(command, "--token-file", "FILE", "Require its bearer token on all but /healthz",
              [&](std::string const& path) { request.token_file = path; });
    command.add_flag("--allow-unauthenticated", request.allows_unauthenticated,
                     "Listen beyond loopback without a token");
    for (setting const& known : all_settings())
        if (known.belongs_to != setting::owner::request || known.name == "assert-formats")
            add_setting(command, known, request.settings);
    auto const add_limit = [&](char const* name, char const* value_name, char const* help, unsigned& limit) {
        constexpr unsigned max = 1'000'000;
        add_value(command, name, value_name, help, [&limit](std::string const& value) {
            limit = parse_positive(value, max);
        })->group("Limits");
    };
    add_limit("--max-connections", "N", "Default: 1024", request.max_connections);
    add_limit("--max-header-size", "BYTES", "Default: 16384", request.max_header_size);
    add_limit("--idle-timeout", "SECONDS", "How long a client may send or read nothing (default: 30)",
              request.idle_seconds);
    add_limit("--shutdown-timeout", "SECONDS", "How long requests may run after SIGTERM (default: 20)",
              request.shutdown_seconds);
}

/// Leaves out positional arguments and hidden options.
std::vector<option_usage> options_of(CLI::App const& command) {
    std::vector<option_usage> options;
    std::string const& first_group = command.get_help_ptr()->get_group();
    for (CLI::Option const* const option : command.get_options())
        if (!option->get_lnames().empty() && !option->get_group().empty())
            options.push_back({"--" + option->get_lnames().front(), option->get_type_name(),
                               option->get_description(),
                               option->get_group() == first_group ? "" : option->get_group()});
    return options;
}

program_usage usage_of(CLI::App const& program) {
    program_usage usage{options_of(program), {}};
    for (CLI::App const* const command : program.get_subcommands({}))
        usage.commands.push_back({command->get_name(), command->get_description(), options_of(*command),
                                  std::ranges::any_of(command->get_options(), &CLI::Option::get_positional)});
    return usage;
}

std::string generate(std::string const& part, CLI::App const& program) {
    if (part == "bash")
        return bash_completion(usage_of(program));
    if (part == "zsh")
        return zsh_completion(usage_of(program));
    if (part == "man-options")
        return manual_options(usage_of(program));
    if (part == "man-examples")
        return manual_text(examples);
    throw std::invalid_argument{"--generate " + part +
                                ": must be one of bash, zsh, man-options, man-examples"};
}

int show(std::string const& text) {
    require_standard_output();
    if (!(std::cout << text << std::flush))
        fail_to_write("standard output");
    return EXIT_SUCCESS;
}

int run(int argc, char** argv) {
    CLI::App program{"Sluice checks huge JSON arrays and NDJSON against JSON Schema, as they stream.",
                     "sluice"};
    program.set_version_flag("--version", "sluice " SLUICE_VERSION);
    std::string generated;
    program.add_option("--generate", generated, "For the build: see manual.cmake")->group("");
    program.get_formatter()->column_width(help_column);
    program.require_subcommand(0, 1);
    validate_request validation;
    serve_request service;
    CLI::App const& validate_command = add_validate(program, validation);
    add_serve(program, service);
    try {
        program.parse(argc, argv);
    } catch (CLI::CallForVersion const& version) {
        return show(version.what() + std::string{"\n"});
    } catch (CLI::Success const&) {
        // As a footer, the examples would be rewrapped by CLI11 2.5.
        std::string help = program.help();
        help.erase(help.find_last_not_of('\n') + 1);
        return show(help + "\n\nExamples:\n" + examples +
                    "\nExit status: 0 valid, 1 invalid, 2 could not check.\n");
    } catch (CLI::ParseError const& failure) {
        throw std::invalid_argument{failure.what() + std::string{"; see --help"}};
    }
    if (!generated.empty())
        return show(generate(generated, program));
    if (program.get_subcommands().empty())
        throw std::invalid_argument{"say what to do: validate or serve; see --help"};
    return validate_command.parsed() ? run_validate(std::move(validation)) : run_serve(std::move(service));
}

} // namespace
} // namespace sluice::app

int main(int argc, char** argv) {
    // Failed writes then come back as errors.
    static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
    static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
    int status = sluice::app::exit_unchecked;
    try {
        sluice::app::reserve_standard_descriptors();
        status = sluice::app::run(argc, argv);
    } catch (std::exception const& failure) {
        sluice::app::say(failure.what());
    }
    sluice::app::end_if_interrupted();
    return status;
}
