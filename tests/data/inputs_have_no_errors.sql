{{ config(group='review') }}

{{ open_errors(ref('input_findings')) }}
